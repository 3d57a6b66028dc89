import type { TableQuery } from "./csv/options.ts";
import { type AnyTally, type Kind, KINDS } from "./kinds.ts";
import { Tally } from "./stats/tally.ts";
import { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import { TREND_POINTS } from "./trend.ts";

/** How many values a preview shows. */
export const FIRST_VALUES = 5;

/** The kind of tally that a body or a query with these fields feeds. */
export function kindFor({ weights, timestamps }: Partial<Record<keyof TableQuery, unknown>>): Kind {
  if (timestamps !== undefined) return "timestamp-weighted";
  return weights === undefined ? "plain" : "weighted";
}

/** Tallies a table's numbers as they are read, and keeps the first and the latest few. */
export class Collector {
  readonly tally: AnyTally;
  count = 0;
  first: number[] = [];
  /** The first time, be it that of a gap. */
  start: number | undefined;
  #latest: number[] = [];

  constructor(kind: Kind, description?: string) {
    this.tally = new KINDS[kind].Class({ description });
  }

  add(value: number, paired: number): void {
    const { tally } = this;
    this.start ??= paired;
    if (tally instanceof TimestampWeightedTally && Number.isNaN(value)) return tally.pause(paired);
    if (tally instanceof Tally) tally.register(value);
    else tally.register(paired, value);
    if (this.count < FIRST_VALUES) this.first.push(value);
    this.#latest[this.count++ % TREND_POINTS] = value;
  }

  get latest(): number[] {
    const oldest = this.count % TREND_POINTS;
    return [...this.#latest.slice(oldest), ...this.#latest.slice(0, oldest)];
  }
}
