import { roundToBucket, Sketch, SKETCH_ERROR, type SketchState } from "./sketch.ts";

/** Up to this many values are kept exactly. Beyond that, a `Sketch` approximates them. */
export const MAX_EXACT_VALUES = 10_000;

/** Distinct values in ascending order, and the weight of each. */
interface WeightedValues {
  values: number[];
  weights: number[];
}

/** The stored form. It is sorted, so it does not reveal the order of the values. */
export type DistributionState = WeightedValues | SketchState;

/**
 * The distribution of a tally's values, in bounded memory. A plain tally gives each value the
 * weight 1.
 */
export class Distribution {
  #n = 0;
  #min = Infinity;
  #max = -Infinity;
  #values: number[] = [];
  #weights: number[] = [];
  #isSorted = true;
  #sketch: Sketch | undefined;

  get exact(): boolean {
    return this.#sketch === undefined;
  }

  add(value: number, weight: number): void {
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
    this.#n++;
    if (this.#n > MAX_EXACT_VALUES) {
      const sketch = this.#sketch ?? this.#toSketch();
      return sketch.add(value, weight);
    }
    this.#values.push(value);
    this.#weights.push(weight);
    this.#isSorted = false;
  }

  /** Adds another distribution, which has `n` values from `min` to `max`. */
  merge(state: DistributionState, { n, min, max }: { n: number; min: number; max: number }): void {
    this.#isSorted &&= this.#n === 0;
    this.#n += n;
    this.#min = Math.min(this.#min, min);
    this.#max = Math.max(this.#max, max);
    if (!("values" in state)) return this.#toSketch().merge(state);
    this.#values = this.#values.concat(state.values);
    this.#weights = this.#weights.concat(state.weights);
    if (this.#n > MAX_EXACT_VALUES) this.#toSketch();
  }

  /** Returns a quantile of unweighted values, interpolated at the sorted position (n − 1)p. */
  interpolatedQuantile(probability: number): number {
    if (this.#n === 0) return NaN;
    const values = this.#weightedValues();
    const valueAt = (rank: number): number =>
      rank === 0 ? this.#min : this.#valueAtWeight(values, rank + 1, this.#n);
    const position = (this.#n - 1) * probability;
    const fraction = position % 1;
    const low = valueAt(Math.floor(position));
    const high = valueAt(Math.ceil(position));
    return this.#clamp(low === high ? low : low * (1 - fraction) + high * fraction);
  }

  /** Returns the smallest value whose cumulative probability is at least `probability`. */
  weightedQuantile(probability: number): number {
    if (this.#n === 0) return NaN;
    if (probability === 0) return this.#min;
    const values = this.#weightedValues();
    const total = sum(values.weights);
    return this.#valueAtWeight(values, probability * total, total);
  }

  /** Returns the fraction of the weight that is at or below `limit`. */
  cumulativeProbability(limit: number): number {
    if (this.#n === 0) return NaN;
    if (limit < this.#min) return 0;
    if (limit >= this.#max) return 1;
    const { values, weights } = this.#weightedValues();
    const threshold = this.exact ? limit : roundToBucket(limit);
    return sum(weights.filter((_, index) => values[index] <= threshold)) / sum(weights);
  }

  /**
   * Returns `count` bins of the given `width`, the first of which begins at `start`. Each bin holds
   * the total weight of its values. Values outside all bins go into the first or the last bin.
   */
  histogram(start: number, width: number, count: number): number[] {
    const bins = new Array<number>(count).fill(0);
    // A position is measured in bins. The 1e-9 corrects rounding errors: 0.3 / 0.1 is slightly
    // less than 3, which would put 0.3 into the previous bin.
    const positionOf = (value: number): number => (this.#clamp(value) - start) / width + 1e-9;
    const binAt = (position: number): number =>
      Math.max(0, Math.min(count - 1, Math.floor(position)));
    const { values, weights } = this.#weightedValues();
    values.forEach((value, index) => {
      // A sketch's bucket is spread over its whole range. Otherwise, narrow bins would show gaps.
      const radius = this.exact ? 0 : Math.abs(value) * SKETCH_ERROR;
      const from = positionOf(value - radius);
      const to = positionOf(value + radius);
      const first = binAt(from);
      const last = binAt(to);
      for (let bin = first; bin <= last; bin++) {
        const covered = (bin === last ? to : bin + 1) - (bin === first ? from : bin);
        bins[bin] += weights[index] * (first === last ? 1 : covered / (to - from));
      }
    });
    return bins;
  }

  toJSON(): DistributionState {
    if (this.#sketch) return this.#sketch.toJSON();
    const { values, weights } = this.#weightedValues();
    return { values: values.slice(), weights: weights.slice() };
  }

  /** Returns the first value at which the cumulative weight reaches `target`, out of `total`. */
  #valueAtWeight({ values, weights }: WeightedValues, target: number, total: number): number {
    if (target >= total) return this.#max;
    let cumulative = 0;
    const index = weights.findIndex((weight) => {
      cumulative += weight;
      return cumulative >= target;
    });
    return this.#clamp(values[index]);
  }

  #clamp(value: number): number {
    return Math.max(this.#min, Math.min(this.#max, value));
  }

  #weightedValues(): WeightedValues {
    if (this.#sketch) return this.#sketch.weightedValues();
    if (!this.#isSorted) this.#sort();
    return { values: this.#values, weights: this.#weights };
  }

  /** Sorts the values, and combines equal ones by adding their weights. */
  #sort(): void {
    const values = this.#values;
    const weights = this.#weights;
    const order = values.map((_, index) => index).sort((a, b) => values[a] - values[b]);
    this.#values = [];
    this.#weights = [];
    this.#isSorted = true;
    for (const index of order) {
      if (values[index] === this.#values.at(-1)) {
        this.#weights[this.#weights.length - 1] += weights[index];
      } else {
        this.#values.push(values[index]);
        this.#weights.push(weights[index]);
      }
    }
  }

  /** Moves the exact values into the sketch, which is created if necessary. */
  #toSketch(): Sketch {
    this.#sketch ??= new Sketch();
    const sketch = this.#sketch;
    this.#values.forEach((value, index) => sketch.add(value, this.#weights[index]));
    this.#values = [];
    this.#weights = [];
    return sketch;
  }
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
