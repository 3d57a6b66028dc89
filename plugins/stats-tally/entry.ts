import { type AnyTally, copyOf } from "./kinds.ts";
import type { Tally } from "./stats/tally.ts";
import type { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import { summarise, type Summary, type SummaryQuery } from "./summary.ts";
import { Trend } from "./trend.ts";

/** Describes a tally whose values the plugin takes from events. */
export interface Measurement {
  description: string;
  unit?: string;
  /** How many values, or seconds, make one point of the trend. */
  trendSpan?: number;
}

/** A named tally in the service, and its trend (the recent history that the panel plots). */
export class TallyEntry {
  trend = new Trend();
  #measurement: Measurement | undefined;
  /**
   * The current value of a timestamp-weighted measurement. It was set at `since`, and the trend
   * includes it up to `inTrendUntil`. Both are seconds on the monotonic clock.
   */
  #current: { value: number; since: number; inTrendUntil: number } | undefined;

  constructor(public tally: AnyTally) {}

  get name(): string {
    return this.tally.description;
  }

  /** Undefined unless the plugin is adding values from events to this tally. */
  get measurement(): Measurement | undefined {
    return this.#measurement;
  }

  set measurement(measurement: Measurement | undefined) {
    this.#measurement = measurement;
    if (measurement?.trendSpan) this.trend = new Trend(measurement.trendSpan);
  }

  /** Whether the tally has a current value, and therefore changes as time passes. */
  get isClockRunning(): boolean {
    return this.#current !== undefined;
  }

  /** Adds a value to a plain tally. */
  add(value: number): void {
    (this.tally as Tally).register(value);
    this.trend.add(value);
  }

  /**
   * Sets the current value of a timestamp-weighted tally, or stops its clock if `value` is
   * undefined. The tally's timestamps count only the seconds in which that clock ran, so a change
   * of the date, a suspend or a restart does not affect them.
   */
  setCurrentValue(value: number | undefined): void {
    if (value === this.#current?.value) return;
    const now = performance.now() / 1000;
    this.#addElapsedTime(this.tally, now, value);
    this.#current = value === undefined ? undefined : { value, since: now, inTrendUntil: now };
  }

  /** Returns the tally including the time for which the current value has lasted so far. */
  upToNow(): AnyTally {
    if (!this.#current) return this.tally;
    const copy = copyOf(this.tally);
    this.#addElapsedTime(copy, performance.now() / 1000, this.#current.value);
    return copy;
  }

  summary(query?: SummaryQuery): Summary {
    const { description, unit } = this.#measurement ?? {};
    return { ...summarise(this.upToNow(), query), description, unit };
  }

  /** Replaces the tally with an empty one. A current value stays, and counts from now. */
  restart(empty: AnyTally): void {
    const value = this.#current?.value;
    this.tally = empty;
    this.trend = new Trend(this.trend.span);
    this.#current = undefined;
    this.setCurrentValue(value);
  }

  /** Adds the current value to `target` and to the trend, weighted by how long it has lasted. */
  #addElapsedTime(target: AnyTally, now: number, nextValue: number | undefined): void {
    if (!this.#current) return;
    const { value, since, inTrendUntil } = this.#current;
    const tally = target as TimestampWeightedTally;
    // `lastTimestamp` is NaN in an empty tally.
    const start = tally.lastTimestamp || 0;
    tally.register(start, value);
    tally.register(start + (now - since), nextValue ?? value);
    this.trend.add(value, now - inTrendUntil);
    this.#current.inTrendUntil = now;
  }
}
