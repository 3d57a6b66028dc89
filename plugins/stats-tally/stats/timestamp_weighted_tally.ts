import type { TallyState } from "./base_tally.ts";
import { checkAllFinite, checkFinite, checkPaired, throwInvalid } from "./checks.ts";
import { WeightedTally } from "./weighted_tally.ts";

/** Keeps the difference between any two timestamps below the maximum weight. */
const MAX_TIMESTAMP = 1e99;

/**
 * Statistics of a value that changes over time, each value weighted by how long it lasted. A
 * value is counted when the next timestamp arrives. Timestamps may have any unit, and a `Date` is
 * converted to milliseconds.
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
   * Sets the current value from `timestamp` on. It has no effect after `endObservations`. Throws on
   * NaN, an infinity, or a timestamp before the previous one.
   */
  override register(timestamp: number | Date, value: number): void {
    const time = timestamp instanceof Date ? timestamp.getTime() : timestamp;
    checkFinite("value", value);
    if (!isValidNextTime(time, this.#lastTimestamp)) {
      throwInvalidTime("timestamp", time, this.#lastTimestamp);
    }
    if (!this.#active) return;
    const duration = this.#paused ? 0 : time - this.#lastTimestamp;
    // The duration is NaN for the first value, which has no earlier value to count.
    if (duration > 0) super.register(duration, this.#lastValue);
    this.#paused = false;
    this.#lastTimestamp = time;
    this.#lastValue = value;
  }

  /** Registers all `values`. If any value or timestamp is invalid, it throws and registers none. */
  override registerAll(timestamps: ArrayLike<number>, values: ArrayLike<number>): void {
    checkPaired("timestamps", timestamps, values);
    checkAllFinite("values", values);
    for (let index = 0, last = this.#lastTimestamp; index < values.length; index++) {
      const time = timestamps[index];
      if (!isValidNextTime(time, last)) throwInvalidTime(`timestamps[${index}]`, time, last);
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

  /** Counts the last value up to `timestamp`, and ignores further values until `reset`. */
  endObservations(timestamp: number | Date): void {
    this.register(timestamp, this.#lastValue);
    this.#active = false;
  }

  /** Whether the tally accepts values, which it does until `endObservations`. */
  get active(): boolean {
    return this.#active;
  }

  /** The current value, or 0 if there is none. */
  get lastValue(): number {
    return this.#lastValue;
  }

  /** The latest timestamp, or NaN if there is none. */
  get lastTimestamp(): number {
    return this.#lastTimestamp;
  }

  /** Removes all values. The tally then accepts values again, starting at any timestamp. */
  override reset(): void {
    super.reset();
    this.#active = true;
    this.#lastTimestamp = NaN;
    this.#lastValue = 0;
    this.#paused = false;
  }

  /** Adds the values of `other`. If both are active, the more recent current value is kept. */
  override merge(other: this): void {
    super.merge(other);
    if (this.#active && other.active && isValidNextTime(other.lastTimestamp, this.#lastTimestamp)) {
      this.#lastTimestamp = other.lastTimestamp;
      this.#lastValue = other.lastValue;
      this.#paused = other.#paused;
    }
  }

  /** Replaces the tally's state with one that `toJSON` returned. */
  override load(state: TallyState): this {
    super.load(state);
    this.#active = state.active === true;
    this.#lastTimestamp = Number(state.lastTimestamp ?? NaN);
    this.#lastValue = Number(state.lastValue);
    this.#paused = state.paused === true;
    return this;
  }

  /** Returns the tally's state, including the current value but not the order of the others. */
  override toJSON(): TallyState {
    const { active, lastTimestamp, lastValue } = this;
    return {
      active,
      lastTimestamp,
      lastValue,
      ...(this.#paused ? { paused: true } : {}),
      ...super.toJSON(),
    };
  }
}

/** `last` is NaN before the first timestamp, and any time may follow then. */
function isValidNextTime(time: number, last: number): boolean {
  return typeof time === "number" && Math.abs(time) <= MAX_TIMESTAMP && !(time < last);
}

function throwInvalidTime(field: string, time: number, last: number): never {
  if (time < last) throwInvalid(field, time, `${last} or later, as time cannot run backwards`);
  throwInvalid(field, time, `a number within ±${MAX_TIMESTAMP}`);
}
