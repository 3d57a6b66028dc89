import { type Input, isSameKey } from "./types.ts";

/** The most inputs that wait for a possible bounce. With one more, the oldest goes ahead. */
export const MAX_DEBOUNCED_INPUTS = 1024;

/**
 * Removes key chatter: a release, and the press of the same key that follows within its device's
 * debounce time. Later input waits behind such a release, so the order of keys never changes.
 */
export class Debouncer {
  #times = new Map<string, number>();
  /** A press of the same key before `until` undoes the input, which is then a release. */
  #queue: { input: Input; until: number }[] = [];

  /** Takes the debounce time of each device, in milliseconds. */
  retune(times: Record<string, number>): void {
    this.#times = new Map(Object.entries(times));
  }

  /** When the oldest waiting input happened; `Infinity` if none waits. */
  get since(): number {
    return this.#queue[0]?.input.time ?? Infinity;
  }

  /** When `take` next gives an input; `Infinity` if none waits. */
  get deadline(): number {
    return this.#queue[0]?.until ?? Infinity;
  }

  add(input: Input): void {
    // The keys of a scan are replayed all at once, so a repeated digit would look like a bounce.
    const bounceMs = input.text === undefined ? this.#times.get(input.device) : undefined;
    if (!bounceMs) this.#queue.push({ input, until: -Infinity });
    else if (input.down) this.#addPress(input);
    else this.#queue.push({ input, until: input.time + bounceMs });
  }

  /** Removes and gives the oldest input, unless it may still turn out to be a bounce at `now`. */
  take(now: number): Input | undefined {
    if (this.deadline > now && this.#queue.length <= MAX_DEBOUNCED_INPUTS) return undefined;
    return this.#queue.shift()?.input;
  }

  /** Drops every waiting input but those that `stays` accepts. */
  keep(stays: (input: Input) => boolean): void {
    this.#queue = this.#queue.filter(({ input }) => stays(input));
  }

  #addPress(input: Input): void {
    const release = this.#queue
      .findLastIndex((other) => input.time < other.until && isSameKey(other.input, input));
    if (release >= 0) this.#queue.splice(release, 1);
    else this.#queue.push({ input, until: -Infinity });
  }
}
