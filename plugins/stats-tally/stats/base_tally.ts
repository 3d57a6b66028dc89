import { Problem } from "../../../core/mod.ts";
import { checkProbability, refuse } from "./checks.ts";
import { Distribution, type DistributionState } from "./distribution.ts";
import { criticalValue } from "./normal.ts";

/** Options of a new tally. */
export interface TallyOptions {
  /** What it measures; its name in a report. */
  description?: string;
  /** Set to false for the moments alone, which is faster. Quantiles are then NaN. */
  quantiles?: boolean;
}

/** A tally as JSON, for `load`. Its members are not for reading; later versions still load it. */
export type TallyState = Readonly<Record<string, unknown>>;

/** What the three kinds of tally have in common. */
export abstract class BaseTally {
  /** What it measures; its name in a report. */
  description: string;
  #distribution: Distribution | undefined;

  /** Makes an empty tally. */
  constructor({ description = "", quantiles = true }: TallyOptions = {}) {
    this.description = description;
    this.#distribution = quantiles ? new Distribution() : undefined;
  }

  /** How many values count. */
  abstract get n(): number;
  /** The least value; NaN while there is none. */
  abstract get min(): number;
  /** The greatest value; NaN while there is none. */
  abstract get max(): number;

  /** Whether quantiles are exact, as they are up to 10,000 values. Then they are within 1%. */
  get exact(): boolean {
    return this.#distribution?.exact ?? false;
  }

  /** The value below which lies the share `probability`, from 0 to 1; NaN while there is none. */
  quantile(probability: number): number {
    checkProbability("probability", probability);
    return (this.weighted
      ? this.#distribution?.weightedQuantile(probability)
      : this.#distribution?.interpolatedQuantile(probability)) ?? NaN;
  }

  /** The share of the values, by weight, that are at most `value`; NaN while there is none. */
  cumulativeProbability(value: number): number {
    if (Number.isNaN(value)) refuse("value", value, "a number");
    return this.#distribution?.cumulativeProbability(value) ?? NaN;
  }

  /**
   * The interval that holds the true mean with confidence 1 − `alpha`, by the normal distribution;
   * null below two values. The `left` interval ends at the mean, and the `right` one starts there.
   */
  confidenceInterval(
    alpha: number,
    side: "both" | "left" | "right" = "both",
  ): [low: number, high: number] | null {
    checkProbability("alpha", alpha);
    if (!["both", "left", "right"].includes(side)) refuse("side", side, "both, left or right");
    if (this.n < 2) return null;
    const { mean, standardError } = this.estimate();
    const margin = standardError &&
      standardError * criticalValue(alpha / (side === "both" ? 2 : 1));
    return [side === "right" ? mean : mean - margin, side === "left" ? mean : mean + margin];
  }

  /** The weight in each of `count` bins of `width`, from `start` up. The outer ones take the rest. */
  histogram(start: number, width: number, count: number): number[] {
    return this.#distribution?.histogram(start, width, count) ?? [];
  }

  /** Forgets every value. */
  reset(): void {
    this.#distribution &&= new Distribution();
  }

  /** Adds what another tally of the same kind has counted, and leaves that one as it is. */
  merge(other: this): void {
    if (other.weighted !== this.weighted) {
      throw new Problem(422, "Cannot merge a weighted tally and a plain one.");
    }
    this.absorb(other.toJSON());
  }

  /** Replaces what it has counted by what `toJSON` gave. */
  load(state: TallyState): this {
    this.reset();
    this.absorb(state);
    return this;
  }

  /** All that it has counted, in no order. */
  toJSON(): TallyState {
    return { n: this.n, min: this.min, max: this.max, distribution: this.#distribution?.toJSON() };
  }

  /** Whether values differ in weight. */
  protected abstract get weighted(): boolean;

  /** The mean, and the standard deviation of that mean. */
  protected abstract estimate(): { mean: number; standardError: number };

  /** Notes where a value lies. */
  protected place(value: number, weight: number): void {
    this.#distribution?.add(value, weight);
  }

  /** Adds what `state` has counted. */
  protected absorb(state: TallyState): void {
    if (!this.#distribution || state.n === 0) return;
    if (!state.distribution) {
      throw new Problem(422, "Cannot take a tally without quantiles into one that keeps them.");
    }
    const { n, min, max } = numbersOf(state);
    this.#distribution.merge(state.distribution as DistributionState, { n, min, max });
  }
}

/** The numbers of a stored form. JSON has turned those that were not finite into null. */
export function numbersOf(state: TallyState): Record<string, number> {
  return Object.fromEntries(
    Object.entries(state).map(([name, value]) => [name, typeof value === "number" ? value : NaN]),
  );
}
