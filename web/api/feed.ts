import type { Journal, JournalEntry } from "../../core/bus/journal.ts";
import { matches } from "../../core/bus/matches.ts";
import { MAX_PATTERNS } from "../../core/bus/wire.ts";
import { Problem } from "../../core/util/problem.ts";

/** How many characters a reader may fall behind before it is dropped. More than a full replay. */
export const MAX_BACKLOG = 6 << 20;
/** How many may wait for all readers together. Past that, those furthest behind are dropped. */
export const MAX_ALL_BACKLOGS = 32 << 20;
/** How many characters a transport takes at a time, and so holds for a reader that has stalled. */
export const BATCH_CHARACTERS = 64 << 10;

/** One JSON text for a reader. Only an event of the bus has a `seq`. */
export type Message = Pick<JournalEntry, "json"> & { seq?: number };

/**
 * What one reader has yet to be sent, whatever the transport. Readers share the journal's entries,
 * so many slow ones cost little more than one.
 */
export class Feed implements Disposable {
  static #all = new Set<Feed>();
  /** How many feeds hold each message, and the characters of those messages. */
  static #holders = new Map<Message, number>();
  static #allCharacters = 0;

  #journal: Journal;
  #wake: () => void;
  #following: Disposable;
  #patterns: string[] = [];
  #backlog: Message[] = [];
  #characters = 0;
  #dropped = false;

  /** `wake` is called when there is something to take again. It must not take it at once. */
  constructor(journal: Journal, wake: () => void) {
    this.#journal = journal;
    this.#wake = wake;
    Feed.#all.add(this);
    this.#following = journal.follow((entry) => {
      if (covers(this.#patterns, entry)) this.push(entry);
    });
  }

  /** Whether there is nothing to take. */
  get empty(): boolean {
    return this.#backlog.length === 0;
  }

  /** Whether the reader fell too far behind. All that is left to take is `stream.dropped`. */
  get dropped(): boolean {
    return this.#dropped;
  }

  /** Follows further types. With `after`, first replays those of them that came after that `seq`. */
  subscribe(patterns: readonly string[], after?: number): void {
    const before = this.#patterns;
    const wanted = [...new Set([...before, ...patterns])];
    if (wanted.length > MAX_PATTERNS) {
      const detail = `types: a stream may follow ${MAX_PATTERNS}. Use prefixes, such as "key.*".`;
      throw new Problem(422, detail);
    }
    this.#patterns = wanted;
    if (after === undefined) return;
    const { entries, gap } = this.#journal.since(after);
    if (gap) {
      const detail = `Events after ${after} are no longer kept, or the service has restarted.`;
      this.push(notice("stream.gap", detail));
    }
    for (const entry of entries) {
      if (covers(patterns, entry) && !covers(before, entry)) this.push(entry);
    }
  }

  /** Stops following these patterns, as they were subscribed. */
  unsubscribe(patterns: readonly string[]): void {
    this.#patterns = this.#patterns.filter((pattern) => !patterns.includes(pattern));
  }

  /** Queues `message` behind the events so far. */
  push(message: Message): void {
    if (!Feed.#all.has(this)) return;
    if (this.#characters >= MAX_BACKLOG) return this.#drop();
    Feed.#hold(message, 1);
    this.#characters += message.json.length;
    if (this.#backlog.push(message) === 1) this.#wake();
    while (Feed.#allCharacters > MAX_ALL_BACKLOGS) {
      Feed.#all.values().reduce((a, b) => b.#characters > a.#characters ? b : a).#drop();
    }
  }

  /** Removes and gives the oldest messages, about `BATCH_CHARACTERS` at most. */
  take(): Message[] {
    let count = 0;
    let characters = 0;
    while (count < this.#backlog.length && characters < BATCH_CHARACTERS) {
      if (!this.#dropped) Feed.#hold(this.#backlog[count], -1);
      characters += this.#backlog[count++].json.length;
    }
    this.#characters -= characters;
    return this.#backlog.splice(0, count);
  }

  [Symbol.dispose](): void {
    this.#following[Symbol.dispose]();
    if (Feed.#all.delete(this)) { for (const message of this.#backlog) Feed.#hold(message, -1); }
    this.#backlog = [];
    this.#characters = 0;
  }

  #drop(): void {
    this[Symbol.dispose]();
    this.#dropped = true;
    this.#backlog = [notice("stream.dropped", "You read too slowly. Resume from your last seq.")];
    this.#wake();
  }

  static #hold(message: Message, change: 1 | -1): void {
    const before = Feed.#holders.get(message) ?? 0;
    if (before + change === 0) Feed.#holders.delete(message);
    else Feed.#holders.set(message, before + change);
    if (before === 0 || before + change === 0) Feed.#allCharacters += change * message.json.length;
  }
}

function covers(patterns: readonly string[], { type }: JournalEntry): boolean {
  return patterns.some((pattern) => matches(pattern, type));
}

function notice(type: string, detail: string): Message {
  const event = { type, source: "core", time: Date.now(), seq: 0, payload: { detail } };
  return { json: JSON.stringify(event) };
}
