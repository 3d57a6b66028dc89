import type { Kind } from "./kinds.ts";
import type { Preview } from "./routes.ts";
import type { TallyState } from "./stats/base_tally.ts";

/** The numbers of one request, tallied apart. Its size does not grow with theirs. */
export interface Part {
  kind: Kind;
  state: TallyState;
  count: number;
  /** The first timestamp and the first value, each in a list that is empty if the batch is. */
  first: [paired: number[], values: number[]];
  latest: number[];
  notes: string[];
  shown: Pick<Preview, "values" | "table">;
}
