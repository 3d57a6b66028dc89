import type { Problem } from "../util/problem.ts";

/** Opens a job, calls one of its methods, or with neither closes it. */
export type Request =
  | { job: number; url: string }
  | { job: number; call: number; name: string; args: unknown[] }
  | { job: number };

/** What a call gave or threw, or that no job has been open for a while. */
export type Reply = "idle" | {
  call: number;
  value?: unknown;
  failure?: { message: string } & Partial<Pick<Problem, "status" | "extra">>;
};

/** What a job's module makes. */
export type Instance = Record<string, (...args: unknown[]) => unknown> & Partial<Disposable>;
