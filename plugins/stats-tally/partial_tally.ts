import type { Phrase } from "./csv/phrase.ts";
import type { Kind } from "./kinds.ts";
import type { Preview } from "./routes.ts";
import type { TallyState } from "./stats/base_tally.ts";

/**
 * The tally of one request's values, which is then merged into the named tally. Its size is
 * bounded, however many values there were.
 */
export interface PartialTally {
  kind: Kind;
  state: TallyState;
  /** How many values the request had. */
  count: number;
  /**
   * The first timestamp and value, as arguments for `registerAll`. Both are empty without values.
   */
  first: [timestamps: number[], values: number[]];
  /** The last values, for the trend. */
  latest: number[];
  notes: Phrase[];
  preview: Pick<Preview, "values" | "table">;
}
