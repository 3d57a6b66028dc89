import { isSameKey, type KeyEvent } from "./types.ts";

/** How many events can wait in the debouncer. Above this limit, the oldest stops waiting. */
export const MAX_DEBOUNCED_EVENTS = 1024;

/** The `readyAt` of an event that needs no debouncing. */
const IMMEDIATELY = -Infinity;

/**
 * Removes *bounces*, the extra presses that a worn switch makes. Each release is delayed by its
 * device's debounce time. If the same key goes down again within that time, both events are
 * dropped, so the key appears to have stayed down. Later events wait behind a delayed release, so
 * the order of keys never changes.
 */
export class Debouncer {
  #debounceMsByDevice = new Map<string, number>();
  #queue: { event: KeyEvent; readyAt: number }[] = [];

  /** Sets the debounce time of each device. Other devices are not debounced. */
  applyConfig(debounceMsByDevice: Record<string, number>): void {
    this.#debounceMsByDevice = new Map(Object.entries(debounceMsByDevice));
  }

  /** When the oldest waiting event happened, or `Infinity` if none is waiting. */
  get oldestEventTime(): number {
    return this.#queue[0]?.event.time ?? Infinity;
  }

  /** When the oldest waiting event is ready, or `Infinity` if none is waiting. */
  get deadline(): number {
    return this.#queue[0]?.readyAt ?? Infinity;
  }

  add(event: KeyEvent): void {
    // The keys of a scan are replayed all at once, so a repeated digit would look like a bounce.
    const isScan = event.text !== undefined;
    const debounceMs = isScan ? undefined : this.#debounceMsByDevice.get(event.device);
    if (!debounceMs) this.#queue.push({ event, readyAt: IMMEDIATELY });
    else if (event.down) this.#addPress(event);
    else this.#queue.push({ event, readyAt: event.time + debounceMs });
  }

  /** Removes and returns the oldest event, unless it could still turn out to be a bounce. */
  take(now: number): KeyEvent | undefined {
    if (this.deadline > now && this.#queue.length <= MAX_DEBOUNCED_EVENTS) return undefined;
    return this.#queue.shift()?.event;
  }

  /** Discards the waiting events for which `shouldKeep` returns false. */
  retain(shouldKeep: (event: KeyEvent) => boolean): void {
    this.#queue = this.#queue.filter(({ event }) => shouldKeep(event));
  }

  /** Queues a press, unless it cancels a delayed release of the same key. */
  #addPress(press: KeyEvent): void {
    const releaseIndex = this.#queue
      .findLastIndex(({ event, readyAt }) => press.time < readyAt && isSameKey(event, press));
    if (releaseIndex >= 0) this.#queue.splice(releaseIndex, 1);
    else this.#queue.push({ event: press, readyAt: IMMEDIATELY });
  }
}
