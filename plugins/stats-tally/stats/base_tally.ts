import { Problem } from "../../../core/mod.ts";
import { checkProbability, throwInvalid } from "./checks.ts";
import { Distribution, type DistributionState } from "./distribution.ts";
import { criticalValue } from "./normal.ts";

/** Options of a new tally. */
export interface TallyOptions {
  /** What the tally measures. Reports use this as its name. */
  description?: string;
  /** Set to false to keep no distribution, which is faster. Quantiles are then NaN. */
  quantiles?: boolean;
}

/**
 * A tally as JSON, for `load`. Do not rely on its fields, which may change. Later versions of
 * blinkbus can still load it.
 */
export type TallyState = Readonly<Record<string, unknown>>;

/** The base class of `Tally`, `WeightedTally` and `TimestampWeightedTally`. */
export abstract class BaseTally {
  /** What the tally measures. Reports use this as its name. */
  description: string;
  #distribution: Distribution | undefined;

  /** Creates an empty tally. */
  constructor({ description = "", quantiles = true }: TallyOptions = {}) {
    this.description = description;
    this.#distribution = quantiles ? new Distribution() : undefined;
  }

  /** The number of values. */
  abstract get n(): number;
  /** The minimum, or NaN if there are no values. */
  abstract get min(): number;
  /** The maximum, or NaN if there are no values. */
  abstract get max(): number;

  /** Whether quantiles are exact. With over 10,000 values, they are only accurate to 1%. */
  get exact(): boolean {
    return this.#distribution?.exact ?? false;
  }

  /** Returns a quantile, such as the median for 0.5, or NaN if there are no values. */
  quantile(probability: number): number {
    checkProbability("probability", probability);
    if (!this.#distribution) return NaN;
    return this.weighted
      ? this.#distribution.weightedQuantile(probability)
      : this.#distribution.interpolatedQuantile(probability);
  }

  /**
   * Returns the weighted fraction of the values that are at most `value`, or NaN without values.
   */
  cumulativeProbability(value: number): number {
    if (Number.isNaN(value)) throwInvalid("value", value, "a number");
    return this.#distribution?.cumulativeProbability(value) ?? NaN;
  }

  /**
   * Returns the confidence interval of the mean at the level 1 − `alpha`, using the normal
   * distribution, or null with fewer than two values. The `left` interval ends at the mean, and
   * the `right` interval starts there.
   */
  confidenceInterval(
    alpha: number,
    side: "both" | "left" | "right" = "both",
  ): [low: number, high: number] | null {
    checkProbability("alpha", alpha);
    if (!["both", "left", "right"].includes(side)) {
      throwInvalid("side", side, "both, left or right");
    }
    if (this.n < 2) return null;
    const { mean, standardError } = this.estimate();
    const tail = side === "both" ? alpha / 2 : alpha;
    // The critical value may be infinite, and 0 times infinity would be NaN.
    const margin = standardError === 0 ? 0 : standardError * criticalValue(tail);
    return [side === "right" ? mean : mean - margin, side === "left" ? mean : mean + margin];
  }

  /**
   * Returns `count` bins of the given `width`, the first of which begins at `start`. Each bin holds
   * the number of values in its range, or their total weight if the tally is weighted. Values
   * outside all bins go into the first or the last bin.
   */
  histogram(start: number, width: number, count: number): number[] {
    return this.#distribution?.histogram(start, width, count) ?? [];
  }

  /** Removes all values. */
  reset(): void {
    this.#distribution &&= new Distribution();
  }

  /** Adds the values of another tally of the same kind, which stays unchanged. */
  merge(other: this): void {
    if (other.weighted !== this.weighted) {
      throw new Problem(422, {
        code: "tally-kind-mismatch",
        cause: "Cannot merge a weighted tally and a plain one.",
        fix: "Merge tallies of the same kind.",
      });
    }
    this.absorb(other.toJSON());
  }

  /** Replaces the tally's state with one that `toJSON` returned. */
  load(state: TallyState): this {
    this.reset();
    this.absorb(state);
    return this;
  }

  /** Returns the tally's state, which does not reveal the order of the values. */
  toJSON(): TallyState {
    return { n: this.n, min: this.min, max: this.max, distribution: this.#distribution?.toJSON() };
  }

  /** Whether values can have different weights. */
  protected abstract get weighted(): boolean;

  /** Returns the mean and its standard error. */
  protected abstract estimate(): { mean: number; standardError: number };

  /**
   * Adds a value to the distribution, from which quantiles and histograms are computed. A subclass
   * calls this for each value that it registers.
   */
  protected place(value: number, weight: number): void {
    this.#distribution?.add(value, weight);
  }

  /**
   * Merges another tally's `state` into this tally, for `merge` and `load`. This method merges only
   * the distribution. A subclass overrides it to merge its own statistics too.
   */
  protected absorb(state: TallyState): void {
    if (!this.#distribution || state.n === 0) return;
    if (!state.distribution) {
      throw new Problem(422, {
        code: "tally-lacks-quantiles",
        cause: "Cannot merge or load a tally without quantiles into one that keeps them.",
        fix: "Create both tallies with the same quantiles option.",
      });
    }
    const { n, min, max } = numbersOf(state);
    this.#distribution.merge(state.distribution as DistributionState, { n, min, max });
  }
}

/** Returns the members of a state as numbers. A null, which JSON writes for NaN, becomes NaN. */
export function numbersOf(state: TallyState): Record<string, number> {
  return Object.fromEntries(
    Object.entries(state).map(([name, value]) => [name, typeof value === "number" ? value : NaN]),
  );
}
