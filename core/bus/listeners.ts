import type { BusEvent } from "./event.ts";
import { matches } from "./matches.ts";

/** Receives events. Its return value is ignored, except that a rejected promise is reported. */
export type Listener<Payload = unknown> = (event: BusEvent<Payload>) => unknown;

/** One listener's subscription to one pattern. */
export interface Entry {
  readonly pattern: string;
  readonly owner: unknown;
  /**
   * Returns the original listener, or undefined once a weak listener has been garbage-collected.
   */
  readonly listener: () => Listener<never> | undefined;
  /**
   * The function that is called with each event. Removal replaces it by a no-op, so that a delivery
   * in progress skips it.
   */
  call: Listener;
  readonly onRemove: () => void;
}

/** Clients choose `user.*` names freely, so the per-type cache has a limit. */
const MAX_CACHED_TYPES = 1024;
/**
 * The prototype of the cache. V8 looks up a name faster in such an object than in a `Map`, or in an
 * object without a prototype.
 */
const EMPTY_PROTOTYPE = Object.create(null);

/** Every subscription in delivery order, with the matching ones cached per event type. */
export class Listeners {
  #entries: Entry[] = [];
  #byType: Record<string, readonly Entry[] | undefined> = Object.create(EMPTY_PROTOTYPE);
  #cachedTypes = 0;

  /** Inserts `entry` at `position`, counted among the entries whose patterns overlap its own. */
  insert(entry: Entry, position: number | "first" | "last"): void {
    const overlapping = this.alive().filter(({ pattern }) =>
      matches(pattern, entry.pattern) || matches(entry.pattern, pattern)
    );
    const listener = entry.listener();
    if (
      overlapping.some((other) => other.pattern === entry.pattern && other.listener() === listener)
    ) {
      throw new Error(`Cannot listen to "${entry.pattern}" twice with the same listener`);
    }
    const namedPositions = { first: 0, last: overlapping.length };
    const index = typeof position === "string" ? namedPositions[position] : position;
    if (!Number.isInteger(index) || index < 0 || index > overlapping.length) {
      throw new RangeError(
        `Cannot listen to "${entry.pattern}" at position ${index}: use 0 to ${overlapping.length}`,
      );
    }
    const at = index < overlapping.length
      ? this.#entries.indexOf(overlapping[index])
      : this.#entries.length;
    this.#entries.splice(at, 0, entry);
    this.#clearCache();
  }

  /** Removes the entries that pass `test`, and returns how many there were. */
  remove(test: (entry: Entry) => boolean): number {
    const removed = this.#entries.filter(test);
    if (removed.length === 0) return 0;
    this.#entries = this.#entries.filter((entry) => !removed.includes(entry));
    this.#clearCache();
    for (const entry of removed) {
      entry.call = () => {};
      entry.onRemove();
    }
    return removed.length;
  }

  /** Every entry whose listener has not been collected. */
  alive(): readonly Entry[] {
    this.remove((entry) => entry.listener() === undefined);
    return this.#entries;
  }

  /** Returns the entries that receive `type`. The array is never changed afterwards. */
  of(type: string): readonly Entry[] {
    return this.#byType[type] ?? this.#cache(type);
  }

  #cache(type: string): readonly Entry[] {
    if (++this.#cachedTypes > MAX_CACHED_TYPES) this.#clearCache();
    const entries = this.#entries.filter(({ pattern }) => matches(pattern, type));
    this.#byType[type] = entries;
    return entries;
  }

  #clearCache(): void {
    this.#byType = Object.create(EMPTY_PROTOTYPE);
    this.#cachedTypes = 0;
  }
}
