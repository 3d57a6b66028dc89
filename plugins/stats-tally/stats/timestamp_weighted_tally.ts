import type { TallyState } from "./base_tally.ts";
import { checkAllFinite, checkFinite, checkPaired, refuse } from "./checks.ts";
import { WeightedTally } from "./weighted_tally.ts";

/** No two timestamps within this lie further apart than a weight may be. */
const MAX_TIMESTAMP = 1e99;

/**
 * Statistics of a value that changes over time, each value weighted by how long it held. A value
 * counts once time has moved on. Timestamps have any unit; a `Date` counts in milliseconds.
 *
 * @example
 * ```ts
 * const queue = new TimestampWeightedTally({ description: "jobs waiting" });
 * queue.register(0, 3);
 * queue.register(10, 1);
 * queue.endObservations(40);
 * console.log(queue.weightedSampleMean); // 1.5
 * ```
 */
export class TimestampWeightedTally extends WeightedTally {
  #active = true;
  #lastTimestamp = NaN;
  #lastValue = 0;
  #paused = false;

  /**
   * Says that `value` holds from `timestamp` on; after the end it is ignored. Throws on NaN, an
   * infinity, or a timestamp before the last.
   */
  override register(timestamp: number | Date, value: number): void {
    const time = timestamp instanceof Date ? timestamp.getTime() : timestamp;
    checkFinite("value", value);
    if (!follows(time, this.#lastTimestamp)) refuseTime("timestamp", time, this.#lastTimestamp);
    if (!this.#active) return;
    const held = this.#paused ? 0 : time - this.#lastTimestamp;
    if (held > 0) super.register(held, this.#lastValue);
    this.#paused = false;
    this.#lastTimestamp = time;
    this.#lastValue = value;
  }

  /** Registers all of `values`, or throws and registers none. */
  override registerAll(timestamps: ArrayLike<number>, values: ArrayLike<number>): void {
    checkPaired("timestamps", timestamps, values);
    checkAllFinite("values", values);
    for (let index = 0, last = this.#lastTimestamp; index < values.length; index++) {
      const time = timestamps[index];
      if (!follows(time, last)) refuseTime(`timestamps[${index}]`, time, last);
      last = time;
    }
    for (let index = 0; index < values.length; index++) {
      this.register(timestamps[index], values[index]);
    }
  }

  /** Counts the last value up to `timestamp`, and leaves out the time until the next value. */
  pause(timestamp: number | Date): void {
    this.register(timestamp, this.#lastValue);
    this.#paused = true;
  }

  /** Counts the last value up to `timestamp`, and takes no more until `reset`. */
  endObservations(timestamp: number | Date): void {
    this.register(timestamp, this.#lastValue);
    this.#active = false;
  }

  /** Whether it still takes values. */
  get active(): boolean {
    return this.#active;
  }

  /** The value that holds now; 0 while there is none. */
  get lastValue(): number {
    return this.#lastValue;
  }

  /** How far time has come; NaN before the first timestamp. */
  get lastTimestamp(): number {
    return this.#lastTimestamp;
  }

  /** Forgets every value, and takes new ones from any time. */
  override reset(): void {
    super.reset();
    [this.#active, this.#lastTimestamp, this.#lastValue] = [true, NaN, 0];
    this.#paused = false;
  }

  /** Adds the time that `other` has counted. If both are active, the later last value holds on. */
  override merge(other: this): void {
    super.merge(other);
    if (this.#active && other.active && follows(other.lastTimestamp, this.#lastTimestamp)) {
      [this.#lastTimestamp, this.#lastValue] = [other.lastTimestamp, other.lastValue];
      this.#paused = other.#paused;
    }
  }

  /** Replaces what it has counted by what `toJSON` gave. */
  override load(state: TallyState): this {
    super.load(state);
    this.#active = state.active === true;
    this.#lastTimestamp = Number(state.lastTimestamp ?? NaN);
    this.#lastValue = Number(state.lastValue);
    this.#paused = state.paused === true;
    return this;
  }

  /** All that it has counted, in no order, and the last value. */
  override toJSON(): TallyState {
    const { active, lastTimestamp, lastValue } = this;
    return {
      active,
      lastTimestamp,
      lastValue,
      ...this.#paused && { paused: true },
      ...super.toJSON(),
    };
  }
}

function follows(time: number, last: number): boolean {
  return typeof time === "number" && Math.abs(time) <= MAX_TIMESTAMP && !(time < last);
}

function refuseTime(what: string, time: number, last: number): never {
  if (time < last) refuse(what, time, `${last} or later, as time cannot run backwards`);
  refuse(what, time, `a number within ±${MAX_TIMESTAMP}`);
}
