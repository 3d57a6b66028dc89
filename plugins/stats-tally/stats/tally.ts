import { BaseTally, numbersOf, type TallyState } from "./base_tally.ts";
import { checkAllFinite, checkFinite } from "./checks.ts";

/**
 * Statistics of a series of numbers, in one pass and in bounded memory. A statistic is NaN until
 * there are enough values for it.
 *
 * @example
 * ```ts
 * const tally = new Tally({ description: "build seconds" });
 * tally.registerAll([2, 9, 4]);
 * console.log(tally.sampleMean, tally.quantile(0.5), tally.confidenceInterval(0.05));
 * ```
 */
export class Tally extends BaseTally {
  #n = 0;
  #min = Infinity;
  #max = -Infinity;
  #sum = 0;
  #mean = 0;
  // Σ(x − mean)², Σ(x − mean)³ and Σ(x − mean)⁴, updated with Pébay's formulas (2008).
  #m2 = 0;
  #m3 = 0;
  #m4 = 0;

  /** Adds a value. Throws if it is not finite. */
  register(value: number): void {
    checkFinite("value", value);
    this.#n++;
    const n = this.#n;
    const delta = value - this.#mean;
    const step = delta / n;
    const m2Increase = (n - 1) * step * delta;
    this.#m4 += step * (step * (m2Increase * (n * n - 3 * n + 3) + 6 * this.#m2) - 4 * this.#m3);
    this.#m3 += step * (m2Increase * (n - 2) - 3 * this.#m2);
    this.#m2 += m2Increase;
    this.#mean += step;
    this.#sum += value;
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
    this.place(value, 1);
  }

  /** Adds all `values`. If any is invalid, it throws and adds none. */
  registerAll(values: ArrayLike<number>): void {
    checkAllFinite("values", values);
    for (let index = 0; index < values.length; index++) this.register(values[index]);
  }

  /** The number of values. */
  get n(): number {
    return this.#n;
  }

  /** The minimum. */
  get min(): number {
    return this.#ifAtLeast(1, this.#min);
  }

  /** The maximum. */
  get max(): number {
    return this.#ifAtLeast(1, this.#max);
  }

  /** The sum, or 0 if there are no values. */
  get sum(): number {
    return this.#sum;
  }

  /** The mean. */
  get sampleMean(): number {
    return this.#ifAtLeast(1, this.#mean);
  }

  /** The same as `sampleMean`. */
  get populationMean(): number {
    return this.sampleMean;
  }

  /** Σ(x − mean)² / (n − 1). Needs two values. */
  get sampleVariance(): number {
    return this.#ifAtLeast(2, this.#m2 / (this.#n - 1));
  }

  /** Σ(x − mean)² / n. */
  get populationVariance(): number {
    return this.#m2 / this.#n;
  }

  /** The square root of `sampleVariance`. */
  get sampleStDev(): number {
    return Math.sqrt(this.sampleVariance);
  }

  /** The square root of `populationVariance`. */
  get populationStDev(): number {
    return Math.sqrt(this.populationVariance);
  }

  /** The skewness corrected for bias like a spreadsheet's SKEW. Needs three values. */
  get sampleSkewness(): number {
    const n = this.#n;
    return this.#ifAtLeast(3, this.populationSkewness * Math.sqrt(n * (n - 1)) / (n - 2));
  }

  /** Σ(x − mean)³ / (n · populationStDev³). Needs two different values. */
  get populationSkewness(): number {
    return this.#ifAtLeast(2, this.#m3 / this.#m2 / this.populationStDev);
  }

  /** Σ(x − mean)⁴ / ((n − 1) · sampleVariance²). Needs four values. */
  get sampleKurtosis(): number {
    return this.#ifAtLeast(4, this.#m4 / this.#m2 / this.sampleVariance);
  }

  /** Σ(x − mean)⁴ / (n · populationVariance²). Needs three values. */
  get populationKurtosis(): number {
    return this.#ifAtLeast(3, this.#m4 / this.#m2 / this.populationVariance);
  }

  /** The excess kurtosis corrected for bias like a spreadsheet's KURT. Needs four values. */
  get sampleExcessKurtosis(): number {
    const n = this.#n;
    const excess = this.populationExcessKurtosis;
    return this.#ifAtLeast(4, (n - 1) / ((n - 2) * (n - 3)) * ((n + 1) * excess + 6));
  }

  /** `populationKurtosis` minus 3, the kurtosis of the normal distribution. */
  get populationExcessKurtosis(): number {
    return this.populationKurtosis - 3;
  }

  /** Removes all values. */
  override reset(): void {
    super.reset();
    this.#n = 0;
    this.#sum = 0;
    this.#mean = 0;
    this.#m2 = 0;
    this.#m3 = 0;
    this.#m4 = 0;
    this.#min = Infinity;
    this.#max = -Infinity;
  }

  /** Returns the tally's state, which does not reveal the order of the values. */
  override toJSON(): TallyState {
    const moments = { sum: this.#sum, mean: this.#mean, m2: this.#m2, m3: this.#m3, m4: this.#m4 };
    return { ...moments, ...super.toJSON() };
  }

  /** Always false, because all values have the same weight. */
  protected get weighted(): boolean {
    return false;
  }

  /** Returns the mean and its standard error. */
  protected estimate(): { mean: number; standardError: number } {
    return { mean: this.#mean, standardError: Math.sqrt(this.sampleVariance / this.#n) };
  }

  /** Merges another tally's `state` into this tally. */
  protected override absorb(state: TallyState): void {
    super.absorb(state);
    const { n, min, max, sum, mean, m2, m3, m4 } = numbersOf(state);
    if (n === 0) return;
    // The fractions of the merged values that come from each tally
    const own = this.#n / (this.#n + n);
    const other = n / (this.#n + n);
    const delta = mean - this.#mean;
    const m2Increase = this.#n * other * delta * delta;
    const spread = m2Increase * (1 - 3 * own * other) +
      6 * (own * own * m2 + other * other * this.#m2);
    this.#m4 += m4 + delta * (delta * spread + 4 * (own * m3 - other * this.#m3));
    this.#m3 += m3 + delta * (m2Increase * (own - other) + 3 * (own * m2 - other * this.#m2));
    this.#m2 += m2 + m2Increase;
    this.#mean += delta * other;
    this.#n += n;
    this.#sum += sum;
    this.#min = Math.min(this.#min, min);
    this.#max = Math.max(this.#max, max);
  }

  /** Returns `statistic`, or NaN if there are fewer than `minCount` values. */
  #ifAtLeast(minCount: number, statistic: number): number {
    return this.#n >= minCount ? statistic : NaN;
  }
}
