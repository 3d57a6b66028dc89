import { Tally } from "./stats/tally.ts";
import { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import { WeightedTally } from "./stats/weighted_tally.ts";

export type AnyTally = Tally | WeightedTally;
export type Kind = keyof typeof KINDS;

const WEIGHTED_STATISTICS = [
  "n",
  "min",
  "max",
  "sumOfWeights",
  "weightedSum",
  "weightedSampleMean",
  "weightedPopulationMean",
  "weightedSampleVariance",
  "weightedPopulationVariance",
  "weightedSampleStDev",
  "weightedPopulationStDev",
] as const;

/** For each kind of tally: its class, the JSON body that it takes, and its statistics. */
export const KINDS = {
  "plain": {
    Class: Tally,
    body: "{values}",
    statistics: [
      "n",
      "min",
      "max",
      "sum",
      "sampleMean",
      "populationMean",
      "sampleVariance",
      "populationVariance",
      "sampleStDev",
      "populationStDev",
      "sampleSkewness",
      "populationSkewness",
      "sampleKurtosis",
      "populationKurtosis",
      "sampleExcessKurtosis",
      "populationExcessKurtosis",
    ],
  },
  "weighted": { Class: WeightedTally, body: "{values, weights}", statistics: WEIGHTED_STATISTICS },
  "timestamp-weighted": {
    Class: TimestampWeightedTally,
    body: "{values, timestamps}",
    statistics: [...WEIGHTED_STATISTICS, "active", "lastValue", "lastTimestamp"],
  },
} as const;

export function kindOf(tally: AnyTally): Kind {
  if (tally instanceof Tally) return "plain";
  return tally instanceof TimestampWeightedTally ? "timestamp-weighted" : "weighted";
}

export function copyOf<T extends AnyTally>(tally: T): T {
  const { description } = tally;
  return new KINDS[kindOf(tally)].Class({ description }).load(tally.toJSON()) as T;
}
