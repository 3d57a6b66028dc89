import { decodeText, messageOf, Problem } from "../../core/mod.ts";
import { formatOf } from "./body_format.ts";
import { kindFor, PREVIEW_VALUES } from "./collector.ts";
import type { TableQuery } from "./csv/options.ts";
import { KINDS } from "./kinds.ts";
import type { PartialTally } from "./partial_tally.ts";
import { type Batch, parseBatch } from "./parse_batch.ts";
import { checkPaired } from "./stats/checks.ts";
import { Tally } from "./stats/tally.ts";
import { TREND_POINTS } from "./trend.ts";

/** The job that tallies one request's body. Call `write` for each chunk, and then `end`. */
export default class Upload {
  #chunks: Uint8Array<ArrayBuffer>[] = [];

  write(bytes: Uint8Array<ArrayBuffer>): void {
    this.#chunks.push(bytes);
  }

  async end(contentType: string, options: TableQuery): Promise<PartialTally> {
    const chunks = this.#chunks.splice(0);
    const body = chunks.length === 1 ? chunks[0] : await new Blob(chunks).bytes();
    const text = decodeText(body, "windows-1252");
    if (!/\S/.test(text)) {
      throw new Problem(400, {
        code: "body-empty",
        cause: "The body is empty.",
        fix: "Send JSON, numbers or CSV.",
      });
    }
    const format = formatOf(text, contentType, options);
    if (format === "json") return tallyBatch(parseBatch(text));
    if (format === "number") return tallyNumber(text.trim());
    const { tallyText } = await import("./tally_text.ts");
    return tallyText(body, contentType, options);
  }
}

/** Returns the same result as the CSV reader would for a single number. */
function tallyNumber(cell: string): PartialTally {
  const partial = tallyBatch({ values: [Number(cell)] });
  partial.preview.table = {
    delimiter: "none",
    columns: [{ heading: "1", role: "values", cells: [cell] }],
  };
  return partial;
}

function tallyBatch({ values, weights, timestamps }: Batch): PartialTally {
  if (weights && timestamps) {
    throw new Problem(422, {
      code: "weights-and-timestamps",
      cause: "A tally cannot have both weights and timestamps.",
      fix: "Send weights or timestamps, not both.",
    });
  }
  const kind = kindFor({ weights, timestamps });
  // A plain tally has no second list. `values` takes its place, so that the length check passes.
  const paired = timestamps ?? weights ?? values;
  checkPaired(timestamps ? "timestamps" : "weights", paired, values);
  const tally = new KINDS[kind].Class();
  try {
    if (tally instanceof Tally) tally.registerAll(values);
    else tally.registerAll(paired, values);
  } catch (error) {
    throw new Problem(422, messageOf(error));
  }
  return {
    kind,
    state: tally.toJSON(),
    count: values.length,
    first: [paired.slice(0, 1), values.slice(0, 1)],
    latest: values.slice(-TREND_POINTS),
    notes: [],
    preview: { values: values.slice(0, PREVIEW_VALUES) },
  };
}
