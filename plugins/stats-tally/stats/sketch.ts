/** Each bucket ends at this multiple of its start. Changing it would corrupt stored tallies. */
const GROWTH = 1.02;
const LOG_GROWTH = Math.log(GROWTH);
/** How many extra buckets are allocated when the array has to grow. */
const SPARE_BUCKETS = 64;

/** The maximum relative difference between a value and its bucket's value: just under 1%. */
export const SKETCH_ERROR = (GROWTH - 1) / (GROWTH + 1);

/** Bucket `k` holds the magnitudes above 1.02^(k − 1), up to 1.02^k. */
export interface SketchState {
  negative: [bucket: number, weight: number][];
  zero: number;
  positive: [bucket: number, weight: number][];
}

/**
 * A DDSketch (Masson, Rim and Lee, 2019): a histogram whose buckets widen geometrically, so that
 * every quantile has the same relative accuracy. `@datadog/sketches-js` is not used, because it
 * loses negative values in a merge and is slow to load at every start.
 */
export class Sketch {
  #negative = new Buckets();
  #zero = 0;
  #positive = new Buckets();

  add(value: number, weight: number): void {
    if (value > 0) this.#positive.add(bucketOf(value), weight);
    else if (value < 0) this.#negative.add(bucketOf(-value), weight);
    else this.#zero += weight;
  }

  merge({ negative, zero, positive }: SketchState): void {
    for (const [bucket, weight] of negative) this.#negative.add(bucket, weight);
    this.#zero += zero;
    for (const [bucket, weight] of positive) this.#positive.add(bucket, weight);
  }

  /** Returns the value and the weight of each bucket that is not empty, in ascending order. */
  weightedValues(): { values: number[]; weights: number[] } {
    const { negative, zero, positive } = this.toJSON();
    const pairs = [
      ...negative.reverse().map(([bucket, weight]) => [-valueOf(bucket), weight]),
      ...zero > 0 ? [[0, zero]] : [],
      ...positive.map(([bucket, weight]) => [valueOf(bucket), weight]),
    ];
    return { values: pairs.map(([value]) => value), weights: pairs.map(([, weight]) => weight) };
  }

  toJSON(): SketchState {
    return { negative: this.#negative.used(), zero: this.#zero, positive: this.#positive.used() };
  }
}

/** Returns the value of the bucket that `value` belongs to. */
export function roundToBucket(value: number): number {
  return value === 0 ? 0 : Math.sign(value) * valueOf(bucketOf(Math.abs(value)));
}

function bucketOf(magnitude: number): number {
  return Math.ceil(Math.log(magnitude) / LOG_GROWTH);
}

function valueOf(bucket: number): number {
  return Math.exp((bucket - 1) * LOG_GROWTH) * (1 + SKETCH_ERROR);
}

/** Weights by bucket. The whole range of a double needs 73,500 buckets, which bounds the memory. */
class Buckets {
  #weights = new Float64Array(0);
  /** The bucket at index 0. */
  #first = 0;

  add(bucket: number, weight: number): void {
    if (bucket < this.#first || bucket >= this.#first + this.#weights.length) {
      this.#growToInclude(bucket);
    }
    this.#weights[bucket - this.#first] += weight;
  }

  used(): [number, number][] {
    const used: [number, number][] = [];
    this.#weights.forEach((weight, index) => {
      if (weight > 0) used.push([this.#first + index, weight]);
    });
    return used;
  }

  #growToInclude(bucket: number): void {
    // `| 0` converts the numbers to 32-bit integers.
    if (this.#weights.length === 0) this.#first = bucket | 0;
    const first = Math.min(this.#first, bucket - SPARE_BUCKETS) | 0;
    const end = Math.max(this.#first + this.#weights.length, bucket + SPARE_BUCKETS);
    const weights = new Float64Array(end - first);
    weights.set(this.#weights, this.#first - first);
    this.#weights = weights;
    this.#first = first;
  }
}
