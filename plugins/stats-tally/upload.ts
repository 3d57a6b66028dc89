import { decodeText, messageOf, Problem } from "../../core/mod.ts";
import { formatOf } from "./body_format.ts";
import { FIRST_VALUES, kindFor } from "./collector.ts";
import type { TableQuery } from "./csv/options.ts";
import { KINDS } from "./kinds.ts";
import type { Part } from "./part.ts";
import { type Batch, readBatch } from "./read_batch.ts";
import { checkPaired } from "./stats/checks.ts";
import { Tally } from "./stats/tally.ts";
import { TREND_POINTS } from "./trend.ts";

/** Reads and tallies one request's body, in the worker. */
export default class Upload {
  #pieces: Uint8Array<ArrayBuffer>[] = [];

  write(bytes: Uint8Array<ArrayBuffer>): void {
    this.#pieces.push(bytes);
  }

  async end(type: string, options: TableQuery): Promise<Part> {
    const pieces = this.#pieces.splice(0);
    const body = pieces.length === 1 ? pieces[0] : await new Blob(pieces).bytes();
    const text = decodeText(body, "windows-1252");
    if (!/\S/.test(text)) throw new Problem(400, "The body is empty. Send JSON, numbers or CSV.");
    const format = formatOf(text, type, options);
    if (format === "json") return tallyBatch(readBatch(text));
    if (format === "number") return tallyNumber(text.trim());
    const { tallyText } = await import("./tally_text.ts");
    return tallyText(body, type, options);
  }
}

/** Gives what the CSV reader would give for one number. */
function tallyNumber(cell: string): Part {
  const part = tallyBatch({ values: [Number(cell)] });
  part.shown.table = {
    delimiter: "none",
    columns: [{ heading: "1", role: "values", cells: [cell] }],
  };
  return part;
}

function tallyBatch({ values, weights, timestamps }: Batch): Part {
  if (weights && timestamps) throw new Problem(422, "Send weights or timestamps, not both.");
  const kind = kindFor({ weights, timestamps });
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
    shown: { values: values.slice(0, FIRST_VALUES) },
  };
}
