import type { Bus } from "./bus.ts";
import type { BusEvent } from "./event.ts";

/** The maximum number of events kept for readers that reconnect. */
export const REPLAY_EVENTS = 4096;
/** The maximum number of characters of JSON kept for them. */
export const REPLAY_CHARACTERS = 4 << 20;

/** An event in the form in which it may leave the process. */
export interface JournalEntry {
  readonly type: string;
  readonly seq: number;
  /** The whole event as JSON, without its private fields. */
  readonly json: string;
}

/**
 * Prepares events for clients outside the process. Each event is stripped of private data and
 * serialised once, however many readers there are, and the latest are kept for replay. Private keys
 * never enter the journal, so sharing a device later reveals nothing that was typed before.
 */
export class Journal {
  #ring: (JournalEntry | undefined)[] = new Array(REPLAY_EVENTS);
  #oldest = 0;
  #size = 0;
  #characters = 0;
  #lastSeq: number;
  #readers = new Set<(entry: JournalEntry) => void>();

  /** Listens to `bus`, whose first event will have the sequence number `firstSeq`. */
  constructor(bus: Bus, firstSeq: number, makePublic: (event: BusEvent) => BusEvent) {
    this.#lastSeq = firstSeq - 1;
    bus.on("*", (event) => {
      const visible = event.payload === undefined ? { ...event, payload: null } : makePublic(event);
      this.#append({ type: event.type, seq: event.seq, json: JSON.stringify(visible) });
    });
  }

  /** The `seq` of the latest event. */
  get lastSeq(): number {
    return this.#lastSeq;
  }

  /** Calls `reader` with each new entry until disposed. It must not block or throw. */
  follow(reader: (entry: JournalEntry) => void): Disposable {
    this.#readers.add(reader);
    return { [Symbol.dispose]: () => void this.#readers.delete(reader) };
  }

  /**
   * Returns the entries after `seq`. `gap` is true if some of them are no longer kept, or if `seq`
   * is from before a restart.
   */
  since(seq: number): { entries: JournalEntry[]; gap: boolean } {
    const kept = Array.from(
      { length: this.#size },
      (_, index) => this.#ring[(this.#oldest + index) % REPLAY_EVENTS]!,
    );
    if (seq > this.#lastSeq) return { entries: kept, gap: true };
    const next = kept[0]?.seq ?? this.#lastSeq + 1;
    return { entries: kept.filter((entry) => entry.seq > seq), gap: seq + 1 < next };
  }

  #append(entry: JournalEntry): void {
    if (this.#size === REPLAY_EVENTS) this.#dropOldest();
    this.#ring[(this.#oldest + this.#size++) % REPLAY_EVENTS] = entry;
    this.#characters += entry.json.length;
    while (this.#characters > REPLAY_CHARACTERS) this.#dropOldest();
    this.#lastSeq = entry.seq;
    for (const reader of this.#readers) reader(entry);
  }

  #dropOldest(): void {
    this.#characters -= this.#ring[this.#oldest]!.json.length;
    this.#ring[this.#oldest] = undefined;
    this.#oldest = (this.#oldest + 1) % REPLAY_EVENTS;
    this.#size--;
  }
}
