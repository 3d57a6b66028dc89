import { type FixStep, linesOfSteps } from "../../core/util/fix_steps.ts";
import type { ErrorDetails } from "../../core/util/problem.ts";

/** The result of one of the doctor's checks. */
export interface Diagnosis {
  /** A `problem` means that the device cannot be used. A `note` is only advice. */
  status: "ok" | "note" | "problem";
  /** A stable name for the kind of problem. */
  code?: string;
  cause?: string;
  /** The same as `steps`, but as one text in which the commands are indented lines. */
  fix?: string;
  steps?: FixStep[];
}

/** A diagnosis together with the device that it is about. */
export interface Finding extends Diagnosis {
  /** The name of the device, or of the feature that was checked. */
  subject: string;
  /** The device's files. */
  paths: string[];
}

/** Returns the fields `fix` and `steps` of a diagnosis. */
export function fixFields(...steps: FixStep[]): Pick<Diagnosis, "fix" | "steps"> {
  return { fix: linesOfSteps(steps).join("\n"), steps };
}

/**
 * Converts a driver's error into a diagnosis. The error's `commands` are left out, because its
 * `fix` already mentions them.
 */
export function diagnosisOf(
  status: Diagnosis["status"],
  { code, cause, fix }: ErrorDetails,
): Diagnosis {
  if (!fix) return { status, code, cause };
  return { status, code, cause, ...fixFields({ text: fix, commands: [] }) };
}
