import * as z from "zod";
import {
  type Job,
  parseJson,
  type PluginContext,
  quote,
  validate,
  valueAt,
} from "../../../core/mod.ts";
import { parseJsonOrText } from "../body.ts";
import { branchOf, runToReport, workflowRunSchema } from "../presets/github.ts";
import { matchesBranch } from "../presets/preset.ts";
import type { Report } from "../report.ts";

/** The longest value that a poll may have, in characters of JSON. */
const MAX_VALUE_LENGTH = 4096;
/** The maximum number of workflow runs that are taken from one response. A poll requests 30. */
const MAX_RUNS = 100;
/**
 * The longest response that is parsed on the main thread, in characters. GitHub's usual response is
 * shorter.
 */
const MAX_MAIN_THREAD_LENGTH = 512 * 1024;

const runListSchema = z.object({ workflow_runs: z.array(workflowRunSchema) });

/** Opens a parser for the response `text`. If the text is long, the parser runs in a worker. */
export function openParser(ctx: PluginContext, text: string): Job<ResponseParser> {
  const small = text.length <= MAX_MAIN_THREAD_LENGTH;
  return ctx.openJob<ResponseParser>(import.meta.resolve("./response_parser.ts"), { small });
}

/** Parses a poll's response. Its results are small, so they are cheap to return from a worker. */
export default class ResponseParser {
  /**
   * Returns the value at the path `field`, such as `db.up`, or the whole response if `field` is not
   * set.
   */
  extractValue(text: string, field: string | undefined): unknown {
    const response = parseJsonOrText(text.trim());
    const value = field ? valueAt(response, field.split(".")) : response;
    if (value === undefined) {
      if (typeof response !== "object") throw new Error("The response is not JSON.");
      throw new Error(`The response has no field ${quote(field)}.`);
    }
    if (JSON.stringify(value).length > MAX_VALUE_LENGTH) {
      throw new Error(
        `The value has over ${MAX_VALUE_LENGTH} characters. Set "field" to a part of it.`,
      );
    }
    return value;
  }

  /** Converts GitHub's list of workflow runs to reports, and keeps only the runs on `branches`. */
  parseRuns(text: string, repo: string | undefined, branches: string[] | undefined): Report[] {
    const { workflow_runs: runs } = validate(runListSchema, parseJson(text));
    return runs
      .filter((run) => matchesBranch(branchOf(run, run.repository?.full_name ?? repo), branches))
      .slice(0, MAX_RUNS)
      .map((run) => runToReport(run, run.repository?.full_name ?? repo));
  }
}
