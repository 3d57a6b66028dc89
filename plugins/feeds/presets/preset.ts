import type { Report } from "../subjects.ts";

/** What a delivery says. */
export interface Reading {
  reports: Report[];
  /** A group whose subjects have all recovered, or are gone. */
  ends?: string;
  /** What the user should know, such as why it says nothing. */
  note?: string;
}

/** Reads one sender's deliveries, or throws a 422. `branches` are those to follow. */
export type Preset = (body: unknown, branches?: string[]) => Reading | Promise<Reading>;

/** A time in milliseconds, or 0 if there is none. One with no zone is in UTC. */
export function timeOf(text: string | null | undefined): number {
  const zoned = text?.replace(/\d\d:\d\d:\d\d(\.\d+)?$/, "$&Z");
  return Math.max(0, Date.parse(zoned ?? "") || 0);
}

/** Whether `branch` is among `branches`, of which one that ends in `*` is a start. */
export function isAmong(branch: string, branches = ["*"]): boolean {
  return branches.some((name) =>
    name.endsWith("*") ? branch.startsWith(name.slice(0, -1)) : branch === name
  );
}
