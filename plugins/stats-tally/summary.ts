import * as z from "zod";
import { type AnyTally, type Kind, kindOf, KINDS } from "./kinds.ts";
import { Tally } from "./stats/tally.ts";

const MAX_LIST_LENGTH = 100;

const number = z.string().trim().min(1, "expected a number").pipe(z.coerce.number());
const probability = number.pipe(z.number().min(0).max(1));
const listOf = (item: z.ZodType<number, string>): z.ZodType<number[], string> =>
  z.string().transform((text) => text.split(",")).pipe(z.array(item).max(MAX_LIST_LENGTH));

/** The options for a summary, as text from a query string or from flags. */
export const summaryQuery = z.strictObject({
  quantiles: listOf(probability).default([0.5, 0.9, 0.99])
    .describe("The quantiles to compute, as comma-separated probabilities from 0 to 1."),
  cumulative: listOf(number).optional()
    .describe("Comma-separated values for which to compute the cumulative probability."),
  alpha: probability.default(0.05)
    .describe("The significance level: 0.05 gives a 95% confidence interval."),
  side: z.enum(["both", "left", "right"]).default("both")
    .describe("The side of the confidence interval."),
});
export type SummaryQuery = z.infer<typeof summaryQuery>;

/** A tally as the API shows it, with the statistics of its kind. In JSON, NaN is null. */
export interface Summary {
  name: string;
  kind: Kind;
  /** What the tally measures, if it is fed by events. */
  description?: string;
  unit?: string;
  n: number;
  min: number;
  max: number;
  /** The mean and the sample standard deviation, which have these names for every kind. */
  mean: number;
  stDev: number;
  exact: boolean;
  quantiles: Record<string, number>;
  confidenceInterval: [number, number] | null;
  cumulativeProbabilities?: Record<string, number>;
  [statistic: string]: unknown;
}

export function summarise(
  tally: AnyTally,
  { quantiles, cumulative, alpha, side } = summaryQuery.parse({}),
): Summary {
  const kind = kindOf(tally);
  const tabulate = (keys: number[], compute: (key: number) => number): Record<string, number> =>
    Object.fromEntries(keys.map((key) => [key, compute(key)]));
  return {
    name: tally.description,
    kind,
    n: tally.n,
    min: tally.min,
    max: tally.max,
    mean: tally instanceof Tally ? tally.sampleMean : tally.weightedSampleMean,
    stDev: tally instanceof Tally ? tally.sampleStDev : tally.weightedSampleStDev,
    ...Object.fromEntries(KINDS[kind].statistics.map((name) => [name, Reflect.get(tally, name)])),
    exact: tally.exact,
    quantiles: tabulate(quantiles, (probability) => tally.quantile(probability)),
    confidenceInterval: tally.confidenceInterval(alpha, side),
    cumulativeProbabilities: cumulative &&
      tabulate(cumulative, (value) => tally.cumulativeProbability(value)),
  };
}
