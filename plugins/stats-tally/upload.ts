import { Buffer } from "node:buffer";
import { messageOf, Problem } from "../../core/mod.ts";
import type { ColumnOptions } from "./csv/options.ts";
import { type Kind, KINDS } from "./kinds.ts";
import { readBatch } from "./read_batch.ts";
import type { TallyState } from "./stats/base_tally.ts";
import { checkPaired } from "./stats/checks.ts";
import { Tally } from "./stats/tally.ts";
import { TREND_POINTS } from "./trend.ts";

/** The numbers of one request, tallied apart. Its size does not grow with theirs. */
export interface Part {
  kind: Kind;
  state: TallyState;
  count: number;
  /** The first timestamp and the first value, each in a list that is empty if the batch is. */
  first: [paired: number[], values: number[]];
  latest: number[];
  notes: string[];
}

/** Reads and tallies one request's body, in the worker. */
export default class Upload {
  #pieces: Uint8Array[] = [];

  write(bytes: Uint8Array): void {
    this.#pieces.push(bytes);
  }

  end(contentType: string | null, options: Omit<ColumnOptions, "spell">): Part {
    const body = Buffer.concat(this.#pieces.splice(0));
    const { values, weights, timestamps, notes = [] } = readBatch(body, contentType, options);
    if (weights && timestamps) throw new Problem(422, "Send weights or timestamps, not both.");
    const kind = timestamps ? "timestamp-weighted" : weights ? "weighted" : "plain";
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
      notes,
    };
  }
}
