import type { TableQuery } from "./csv/options.ts";
import { type AnyTally, type Kind, KINDS } from "./kinds.ts";
import { Tally } from "./stats/tally.ts";
import { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import { TREND_POINTS } from "./trend.ts";

/** How many values a preview shows. */
export const PREVIEW_VALUES = 5;

/** Returns the kind of tally that a JSON body or a query with these fields needs. */
export function kindFor({ weights, timestamps }: Partial<Record<keyof TableQuery, unknown>>): Kind {
  if (timestamps !== undefined) return "timestamp-weighted";
  return weights === undefined ? "plain" : "weighted";
}

/** Receives the numbers from `ColumnReader`, tallies them, and keeps the first and last few. */
export class Collector {
  readonly tally: AnyTally;
  count = 0;
  firstValues: number[] = [];
  /** The first timestamp, even if it has no value. */
  firstTimestamp: number | undefined;
  /** The last `TREND_POINTS` values, as a ring buffer. */
  #latest: number[] = [];

  constructor(kind: Kind, description?: string) {
    this.tally = new KINDS[kind].Class({ description });
  }

  /** `paired` is the weight or the timestamp. With a timestamp, a `value` of NaN starts a gap. */
  add(value: number, paired: number): void {
    const { tally } = this;
    this.firstTimestamp ??= paired;
    if (tally instanceof TimestampWeightedTally && Number.isNaN(value)) return tally.pause(paired);
    if (tally instanceof Tally) tally.register(value);
    else tally.register(paired, value);
    if (this.count < PREVIEW_VALUES) this.firstValues.push(value);
    this.#latest[this.count % TREND_POINTS] = value;
    this.count++;
  }

  /** The last values, oldest first. */
  get latest(): number[] {
    const oldest = this.count % TREND_POINTS;
    return [...this.#latest.slice(oldest), ...this.#latest.slice(0, oldest)];
  }
}
