import { decodeText, inBatches, type Job, type PluginContext, Problem } from "../../core/mod.ts";
import { formatOf } from "./body_format.ts";
import type { TableQuery } from "./csv/options.ts";
import { KINDS } from "./kinds.ts";
import type { Part } from "./part.ts";
import { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import type { Summary } from "./summary.ts";
import type { Tallies } from "./tallies.ts";
import type Upload from "./upload.ts";

const UPLOAD = import.meta.resolve("./upload.ts");
/** How much goes to the worker at a time. */
const BATCH_BYTES = 256 << 10;
/** The largest JSON that needs no worker. CSV always does, as loading its reader would delay a key. */
const SMALL_BYTES = 1 << 10;
/** One call reads the whole body, and 16 MiB of one-digit rows take about 10 s. */
const TIMEOUT_MS = 120_000;

/** Tallies a body apart, so that requests that overlap neither wait nor lose anything. */
export async function tallyApart(
  ctx: PluginContext,
  body: AsyncIterable<Uint8Array>,
  contentType: string | null,
  options: TableQuery,
): Promise<Part> {
  using held = new DisposableStack();
  const type = contentType ?? "";
  const isSmall = (bytes: Uint8Array): boolean =>
    bytes.length <= SMALL_BYTES &&
    formatOf(decodeText(bytes, "windows-1252"), type, options) !== "csv";
  let job: Job<Upload> | undefined;
  try {
    for await (const batch of inBatches(body, BATCH_BYTES)) {
      job ??= held.use(
        ctx.openJob<Upload>(UPLOAD, { small: isSmall(batch), timeoutMs: TIMEOUT_MS }),
      );
      await job.call("write", batch);
    }
    const part = await job!.call("end", type, options);
    if (!ctx.signal.aborted) return part;
  } catch (error) {
    if (!ctx.signal.aborted) throw error;
  }
  const detail = "The plugin stopped during the upload, and kept none of it. Send it again.";
  throw new Problem(409, detail);
}

/** Adds a part to the tally `name`, all or nothing. */
export function addPart(tallies: Tallies, name: string, part: Part): Summary {
  const { kind, state, count, first, latest, notes } = part;
  const entry = tallies.update(name, kind, (draft) => {
    if (draft instanceof TimestampWeightedTally) {
      // The value that was holding lasts until the batch's first timestamp.
      draft.registerAll(...first);
      if (!draft.active) {
        notes.push("The tally has ended, so the values were ignored. Reset it to start again.");
        return [];
      }
    }
    draft.merge(new KINDS[kind].Class().load(state) as never);
    return latest;
  });
  const ended = entry.tally instanceof TimestampWeightedTally && !entry.tally.active;
  return { ...entry.summary(), accepted: ended ? 0 : count, notes };
}
