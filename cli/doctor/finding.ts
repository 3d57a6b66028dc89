import { type FixStep, linesOfSteps } from "../../core/util/fix_steps.ts";
import type { ErrorDetails } from "../../core/util/problem.ts";

/** What the doctor has found out about one device. Only a `problem` keeps it from being used. */
export interface Finding {
  subject: string;
  paths: string[];
  status: "ok" | "note" | "problem";
  /** A stable name for the kind of problem. */
  code?: string;
  cause?: string;
  /** The steps as one text, in which the commands are indented lines. */
  fix?: string;
  steps?: FixStep[];
}

/** A finding without its subject. */
export type Verdict = Omit<Finding, "subject" | "paths">;

/** The fields of a finding that say what to do. */
export function fixOf(...steps: FixStep[]): Pick<Finding, "fix" | "steps"> {
  return { fix: linesOfSteps(steps).join("\n"), steps };
}

/** The verdict for a driver's error. Its fix names any command within the sentence. */
export function verdictOf(status: Finding["status"], { code, cause, fix }: ErrorDetails): Verdict {
  return { status, code, cause, ...fix && fixOf({ text: fix, commands: [] }) };
}
