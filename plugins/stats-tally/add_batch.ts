import { decodeText, inBatches, type Job, type PluginContext, Problem } from "../../core/mod.ts";
import { formatOf } from "./body_format.ts";
import type { TableQuery } from "./csv/options.ts";
import { KINDS } from "./kinds.ts";
import { notesForResponse } from "./notes.ts";
import type { PartialTally } from "./partial_tally.ts";
import { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import type { Summary } from "./summary.ts";
import type { Tallies } from "./tallies.ts";
import type Upload from "./upload.ts";

const UPLOAD = import.meta.resolve("./upload.ts");
/** How many bytes are sent to the worker in one call: 256 KiB. */
const BATCH_BYTES = 256 << 10;
/** A body of up to 1 KiB is read on the main thread, unless it needs the slow-loading CSV code. */
const SMALL_BYTES = 1 << 10;
/** The job's `end` call parses the whole body. 16 MiB of one-digit rows take about 10 s. */
const TIMEOUT_MS = 120_000;

/**
 * Collects a request's values in a temporary tally, which `mergeIntoTally` adds to the named tally.
 * Concurrent requests therefore neither wait for each other nor overwrite each other's values.
 */
export async function tallyBody(
  ctx: PluginContext,
  body: AsyncIterable<Uint8Array>,
  contentType: string | null,
  options: TableQuery,
): Promise<PartialTally> {
  using resources = new DisposableStack();
  const type = contentType ?? "";
  // The bytes are decoded as in upload.ts, so that both files detect the same format.
  const isSmall = (bytes: Uint8Array): boolean =>
    bytes.length <= SMALL_BYTES &&
    formatOf(decodeText(bytes, "windows-1252"), type, options) !== "csv";
  let job: Job<Upload> | undefined;
  try {
    for await (const batch of inBatches(body, BATCH_BYTES)) {
      job ??= resources.use(
        ctx.openJob<Upload>(UPLOAD, { small: isSmall(batch), timeoutMs: TIMEOUT_MS }),
      );
      await job.call("write", batch);
    }
    const partial = await job!.call("end", type, options);
    if (!ctx.signal.aborted) return partial;
  } catch (error) {
    if (!ctx.signal.aborted) throw error;
  }
  throw new Problem(409, {
    code: "upload-interrupted",
    cause: "The plugin stopped during the upload, and kept none of it.",
    fix: "Send it again.",
  });
}

/** Merges `partial` into the tally `name`. If that fails, the tally stays unchanged. */
export function mergeIntoTally(tallies: Tallies, name: string, partial: PartialTally): Summary {
  const { kind, state, count, first: firstSample, latest: trendValues, notes } = partial;
  const entry = tallies.update(name, kind, (draft) => {
    if (draft instanceof TimestampWeightedTally) {
      // The tally's last value lasts until the first timestamp of the new values.
      draft.registerAll(...firstSample);
      if (!draft.active) {
        notes.push("The tally has ended, so the values were ignored. Reset it to start again.");
        return [];
      }
    }
    draft.merge(new KINDS[kind].Class().load(state) as never);
    return trendValues;
  });
  const hasEnded = entry.tally instanceof TimestampWeightedTally && !entry.tally.active;
  return { ...entry.summary(), accepted: hasEnded ? 0 : count, ...notesForResponse(notes) };
}
