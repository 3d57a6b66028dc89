import { Buffer } from "node:buffer";
import { decodeText, messageOf, Problem } from "../../core/mod.ts";
import { FIRST_VALUES, kindFor } from "./collector.ts";
import type { TableQuery } from "./csv/options.ts";
import { KINDS } from "./kinds.ts";
import type { Part } from "./part.ts";
import { readBatch } from "./read_batch.ts";
import { checkPaired } from "./stats/checks.ts";
import { Tally } from "./stats/tally.ts";
import { TREND_POINTS } from "./trend.ts";

/** Reads and tallies one request's body, in the worker. */
export default class Upload {
  #pieces: Uint8Array[] = [];

  write(bytes: Uint8Array): void {
    this.#pieces.push(bytes);
  }

  /** A declared type is believed. `curl -d` and `fetch` name no useful one, so the text decides. */
  async end(contentType: string | null, options: TableQuery): Promise<Part> {
    const body = Buffer.concat(this.#pieces.splice(0));
    const text = decodeText(body, "windows-1252");
    if (!/\S/.test(text)) throw new Problem(400, "The body is empty. Send JSON, numbers or CSV.");
    const type = contentType ?? "";
    const looksLikeJson = /^\s*(\{|\[(?![^[\]\n]*\] +\w)\s*[-\d\]])/.test(text) &&
      !options.delimiter;
    if (/json/i.test(type) || looksLikeJson && !/csv|tab-separated/i.test(type)) {
      return tallyJson(text);
    }
    const { tallyText } = await import("./tally_text.ts");
    return tallyText(body, type, options);
  }
}

function tallyJson(text: string): Part {
  const { values, weights, timestamps } = readBatch(text);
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
