import * as z from "zod";
import {
  type Job,
  parseJson,
  type PluginContext,
  quote,
  validate,
  valueAt,
} from "../../../core/mod.ts";
import { jsonOrText } from "../body.ts";
import { branchOf, reportOn, runSchema } from "../presets/github.ts";
import { isAmong } from "../presets/preset.ts";
import type { Report } from "../subjects.ts";

/** The most characters of JSON in a poll's value. */
export const MAX_VALUE = 4096;
/** The most runs that are read from one answer. A poll asks for 30. */
const MAX_RUNS = 100;
/** The longest answer that is parsed on the main thread. GitHub's usual one is shorter. */
const SMALL_CHARACTERS = 512 << 10;

const listing = z.object({ workflow_runs: z.array(runSchema) });

/** Opens a reader for the answer `text`, in a worker if it is long. */
export function openReader(ctx: PluginContext, text: string): Job<AnswerReader> {
  const small = text.length <= SMALL_CHARACTERS;
  return ctx.openJob<AnswerReader>(import.meta.resolve("./answer_reader.ts"), { small });
}

/** Reduces a poll's answer to the little that is needed of it. */
export default class AnswerReader {
  /** The value of `field`, or else the whole answer. */
  pick(text: string, field: string | undefined): unknown {
    const whole = jsonOrText(text.trim());
    const value = field ? valueAt(whole, field.split(".")) : whole;
    if (value === undefined) {
      throw new Error(
        typeof whole === "object"
          ? `The answer has no field ${quote(field)}.`
          : "The answer is not JSON.",
      );
    }
    if (JSON.stringify(value).length <= MAX_VALUE) return value;
    throw new Error(`The value has over ${MAX_VALUE} characters. Name a "field" within it.`);
  }

  /** The reports on the workflow runs of `branches` in GitHub's listing. */
  runs(text: string, repo: string | undefined, branches: string[] | undefined): Report[] {
    return validate(listing, parseJson(text)).workflow_runs
      .filter((run) => isAmong(branchOf(run, run.repository?.full_name ?? repo), branches))
      .slice(0, MAX_RUNS)
      .map((run) => reportOn(run, run.repository?.full_name ?? repo));
  }
}
