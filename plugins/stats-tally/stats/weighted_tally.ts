import { BaseTally, numbersOf, type TallyState } from "./base_tally.ts";
import { checkAllFinite, checkFinite, checkPaired, throwInvalid } from "./checks.ts";

/** Far enough below the largest double that no sum of squared weights overflows. */
const MAX_WEIGHT = 1e100;

/**
 * Statistics of values that each have a weight. A statistic is NaN until there are enough values
 * for it. The quantile for p is the smallest value whose cumulative probability is at least p.
 *
 * @example
 * ```ts
 * const price = new WeightedTally({ description: "price per litre" });
 * price.register(40, 1.8);
 * price.register(10, 2.1);
 * console.log(price.weightedSampleMean);
 * ```
 */
export class WeightedTally extends BaseTally {
  #n = 0;
  #min = Infinity;
  #max = -Infinity;
  #weight = 0;
  #squaredWeight = 0;
  #sum = 0;
  #mean = 0;
  /** Σw(x − mean)². */
  #m2 = 0;

  /** Adds a value, unless its weight is 0. Throws on a negative weight, NaN or an infinity. */
  register(weight: number, value: number): void {
    checkFinite("value", value);
    if (!isWeight(weight)) throwInvalidWeight("weight", weight);
    if (weight === 0) return;
    this.#updateMoments(1, weight, value);
    this.#squaredWeight += weight * weight;
    this.#sum += weight * value;
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
    this.place(value, weight);
  }

  /** Adds all `values`. If any is invalid, it throws and adds none. */
  registerAll(weights: ArrayLike<number>, values: ArrayLike<number>): void {
    checkPaired("weights", weights, values);
    checkAllFinite("values", values);
    for (let index = 0; index < values.length; index++) {
      if (!isWeight(weights[index])) throwInvalidWeight(`weights[${index}]`, weights[index]);
    }
    for (let index = 0; index < values.length; index++) {
      this.register(weights[index], values[index]);
    }
  }

  /** The number of values whose weight is above 0. */
  get n(): number {
    return this.#n;
  }

  /** The minimum. */
  get min(): number {
    return this.#n > 0 ? this.#min : NaN;
  }

  /** The maximum. */
  get max(): number {
    return this.#n > 0 ? this.#max : NaN;
  }

  /** Σw. */
  get sumOfWeights(): number {
    return this.#weight;
  }

  /** Σwx, or 0 if there are no values. */
  get weightedSum(): number {
    return this.#sum;
  }

  /** Σwx / Σw. */
  get weightedSampleMean(): number {
    return this.#n > 0 ? this.#mean : NaN;
  }

  /** The same as `weightedSampleMean`. */
  get weightedPopulationMean(): number {
    return this.weightedSampleMean;
  }

  /** `weightedPopulationVariance` · n / (n − 1). Needs two values. */
  get weightedSampleVariance(): number {
    return this.#n > 1 ? this.weightedPopulationVariance * this.#n / (this.#n - 1) : NaN;
  }

  /** Σw(x − mean)² / Σw. */
  get weightedPopulationVariance(): number {
    return this.#m2 / this.#weight;
  }

  /** The square root of `weightedSampleVariance`. */
  get weightedSampleStDev(): number {
    return Math.sqrt(this.weightedSampleVariance);
  }

  /** The square root of `weightedPopulationVariance`. */
  get weightedPopulationStDev(): number {
    return Math.sqrt(this.weightedPopulationVariance);
  }

  /** Removes all values. */
  override reset(): void {
    super.reset();
    this.#n = 0;
    this.#weight = 0;
    this.#squaredWeight = 0;
    this.#sum = 0;
    this.#mean = 0;
    this.#m2 = 0;
    this.#min = Infinity;
    this.#max = -Infinity;
  }

  /** Returns the tally's state, which does not reveal the order of the values. */
  override toJSON(): TallyState {
    const weights = { weight: this.#weight, squaredWeight: this.#squaredWeight };
    return { ...weights, sum: this.#sum, mean: this.#mean, m2: this.#m2, ...super.toJSON() };
  }

  /** Always true, because values can have different weights. */
  protected get weighted(): boolean {
    return true;
  }

  /** Returns the mean and its standard error, using Kish's effective sample size, (Σw)² / Σw². */
  protected estimate(): { mean: number; standardError: number } {
    const standardError = this.weightedSampleStDev * Math.sqrt(this.#squaredWeight) / this.#weight;
    return { mean: this.#mean, standardError };
  }

  /** Merges another tally's `state` into this tally. */
  protected override absorb(state: TallyState): void {
    super.absorb(state);
    const { n, min, max, weight, squaredWeight, sum, mean, m2 } = numbersOf(state);
    if (n === 0) return;
    this.#updateMoments(n, weight, mean);
    this.#m2 += m2;
    this.#squaredWeight += squaredWeight;
    this.#sum += sum;
    this.#min = Math.min(this.#min, min);
    this.#max = Math.max(this.#max, max);
  }

  /** Updates the mean and `#m2` for `n` more values with this total `weight` and this `mean`. */
  #updateMoments(n: number, weight: number, mean: number): void {
    const delta = mean - this.#mean;
    const share = weight / (this.#weight + weight);
    this.#m2 += this.#weight * share * delta * delta;
    this.#mean += delta * share;
    this.#weight += weight;
    this.#n += n;
  }
}

function isWeight(weight: number): boolean {
  return typeof weight === "number" && weight >= 0 && weight <= MAX_WEIGHT;
}

function throwInvalidWeight(field: string, weight: number): never {
  throwInvalid(field, weight, `a number from 0 to ${MAX_WEIGHT}`);
}
