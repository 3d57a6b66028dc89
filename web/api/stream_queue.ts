import type { Journal, JournalEntry } from "../../core/bus/journal.ts";
import { matches } from "../../core/bus/matches.ts";
import { MAX_PATTERNS } from "../../core/bus/wire.ts";
import { Problem } from "../../core/util/problem.ts";

/**
 * How many characters a client may fall behind before it is dropped, which means disconnected. A
 * replay of the whole journal (the recent events that the service keeps) must fit.
 */
export const MAX_BACKLOG = 6 << 20;
/**
 * How many characters may be queued for all clients together. Above this limit, the clients that
 * are furthest behind are dropped.
 */
export const MAX_TOTAL_BACKLOG = 32 << 20;
/**
 * Roughly how many characters `take` returns. This limits what is buffered for a stalled client.
 */
export const BATCH_CHARACTERS = 64 << 10;

/** One JSON text for a client. Only events from the bus have a `seq` (sequence number). */
export type StreamMessage = Pick<JournalEntry, "json"> & { seq?: number };

/**
 * The messages that are waiting to be sent on one stream, over Server-Sent Events or a WebSocket.
 *
 * All queues share the journal's entries, so many slow clients use little more memory than one. For
 * the same reason, a message counts only once towards `MAX_TOTAL_BACKLOG`.
 */
export class StreamQueue implements Disposable {
  static #openQueues = new Set<StreamQueue>();
  /** How many open queues hold each message. */
  static #referenceCounts = new Map<StreamMessage, number>();
  /** The total length of the messages in `#referenceCounts`. */
  static #totalCharacters = 0;

  #journal: Journal;
  #onReadable: () => void;
  #journalSubscription: Disposable;
  #patterns: string[] = [];
  #backlog: StreamMessage[] = [];
  #characters = 0;
  #isDropped = false;

  /**
   * `onReadable` is called when the queue stops being empty, and when the client is dropped. It
   * must not call `take` synchronously.
   */
  constructor(journal: Journal, onReadable: () => void) {
    this.#journal = journal;
    this.#onReadable = onReadable;
    StreamQueue.#openQueues.add(this);
    this.#journalSubscription = journal.follow((entry) => {
      if (matchesAny(this.#patterns, entry)) this.push(entry);
    });
  }

  get isEmpty(): boolean {
    return this.#backlog.length === 0;
  }

  /** Whether the client fell too far behind. Its backlog is then replaced by `stream.dropped`. */
  get isDropped(): boolean {
    return this.#isDropped;
  }

  /**
   * Adds event patterns. If `after` is given, replays the matching events whose `seq` is greater.
   */
  subscribe(patterns: readonly string[], after?: number): void {
    const oldPatterns = this.#patterns;
    const allPatterns = [...new Set([...oldPatterns, ...patterns])];
    if (allPatterns.length > MAX_PATTERNS) {
      throw new Problem(422, {
        code: "too-many-patterns",
        cause: `A stream can subscribe to at most ${MAX_PATTERNS} types.`,
        fix: 'Use prefixes, such as "key.*".',
      });
    }
    this.#patterns = allPatterns;
    if (after === undefined) return;
    const { entries, gap } = this.#journal.since(after);
    if (gap) {
      const detail = `Events after ${after} are no longer kept, or the service has restarted.`;
      this.push(controlMessage("stream.gap", detail));
    }
    for (const entry of entries) {
      if (matchesAny(patterns, entry) && !matchesAny(oldPatterns, entry)) this.push(entry);
    }
  }

  /** Removes patterns. Each must be written exactly as it was given to `subscribe`. */
  unsubscribe(patterns: readonly string[]): void {
    this.#patterns = this.#patterns.filter((pattern) => !patterns.includes(pattern));
  }

  /** Appends `message`. If a limit is exceeded, this client or another slow one is dropped. */
  push(message: StreamMessage): void {
    if (!StreamQueue.#openQueues.has(this)) return;
    if (this.#characters >= MAX_BACKLOG) return this.#drop();
    StreamQueue.#retain(message);
    this.#characters += message.json.length;
    this.#backlog.push(message);
    if (this.#backlog.length === 1) this.#onReadable();
    while (StreamQueue.#totalCharacters > MAX_TOTAL_BACKLOG) StreamQueue.#longestQueue().#drop();
  }

  /** Removes and returns the oldest messages, up to about `BATCH_CHARACTERS`. */
  take(): StreamMessage[] {
    let count = 0;
    let characters = 0;
    while (count < this.#backlog.length && characters < BATCH_CHARACTERS) {
      const message = this.#backlog[count];
      // The final `stream.dropped` message is not in `#referenceCounts`.
      if (!this.#isDropped) StreamQueue.#release(message);
      characters += message.json.length;
      count++;
    }
    this.#characters -= characters;
    return this.#backlog.splice(0, count);
  }

  [Symbol.dispose](): void {
    this.#journalSubscription[Symbol.dispose]();
    const wasOpen = StreamQueue.#openQueues.delete(this);
    if (wasOpen) this.#backlog.forEach(StreamQueue.#release);
    this.#backlog = [];
    this.#characters = 0;
  }

  #drop(): void {
    this[Symbol.dispose]();
    this.#isDropped = true;
    const detail = "You read too slowly. Resume from your last seq.";
    this.#backlog = [controlMessage("stream.dropped", detail)];
    this.#onReadable();
  }

  static #longestQueue(): StreamQueue {
    return StreamQueue.#openQueues.values().reduce((a, b) => b.#characters > a.#characters ? b : a);
  }

  static #retain(message: StreamMessage): void {
    const count = StreamQueue.#referenceCounts.get(message) ?? 0;
    StreamQueue.#referenceCounts.set(message, count + 1);
    if (count === 0) StreamQueue.#totalCharacters += message.json.length;
  }

  static #release(message: StreamMessage): void {
    const count = StreamQueue.#referenceCounts.get(message)!;
    if (count > 1) {
      StreamQueue.#referenceCounts.set(message, count - 1);
    } else {
      StreamQueue.#referenceCounts.delete(message);
      StreamQueue.#totalCharacters -= message.json.length;
    }
  }
}

function matchesAny(patterns: readonly string[], { type }: JournalEntry): boolean {
  return patterns.some((pattern) => matches(pattern, type));
}

/** Creates an event about the stream itself. It never appears on the bus, so its `seq` is 0. */
function controlMessage(type: string, detail: string): StreamMessage {
  const event = { type, source: "core", time: Date.now(), seq: 0, payload: { detail } };
  return { json: JSON.stringify(event) };
}
