import { Problem, quote } from "../util/problem.ts";
import { validate } from "../util/validate.ts";
import { Catalog } from "./catalog.ts";
import type { PayloadOf, Topic } from "./core_events.ts";
import type { BusEvent } from "./event.ts";
import { iterate } from "./iterate.ts";
import { type Entry, type Listener, Listeners } from "./listeners.ts";
import { typePattern } from "./pattern.ts";

/** How long a chain of events that cause events may grow before it counts as a feedback loop. */
export const MAX_CHAIN_LENGTH = 64;
/** How many events one event may cause in total, directly or indirectly. */
export const MAX_CAUSED_EVENTS = 10_000;

/** Options of a new {@linkcode Bus}. */
export interface BusOptions {
  /** Called when a listener fails or a feedback loop is cut. Defaults to logging to the console. */
  onError?: (error: unknown, event: BusEvent, owner?: unknown) => void;
  /** The first event's `seq`. Defaults to 1. */
  firstSeq?: number;
}

/** Options of {@linkcode Bus.on}. */
export interface ListenOptions {
  /**
   * The listener's position among the listeners of its type, counted from 0. Defaults to `"last"`.
   */
  position?: number | "first" | "last";
  /** Let the listener be garbage-collected, which ends the subscription. */
  weak?: boolean;
  /** End the subscription after one event. */
  once?: boolean;
  /** End the subscription when this aborts. */
  signal?: AbortSignal;
  /** A tag for {@linkcode Bus.removeAll} and for error reports. */
  owner?: unknown;
}

/** Options of {@linkcode Bus.emit}. */
export interface EmitOptions {
  /** The event's `source`. Defaults to `core`. */
  source?: string;
  /** When it happened, in epoch milliseconds. Defaults to now. */
  time?: number;
}

/** The payload and options of an emit; the payload may be left out where its type allows. */
export type EmitArguments<T extends Topic, Options = EmitOptions> = undefined extends PayloadOf<T>
  ? [payload?: PayloadOf<T>, options?: Options]
  : [payload: PayloadOf<T>, options?: Options];

/**
 * Delivers events synchronously and in order. An emit from inside a listener waits until the
 * current event has reached every listener. A listener that fails does not affect the others.
 *
 * @example
 * ```ts
 * const bus = new Bus();
 * using _keys = bus.on("key.down", ({ payload }) => console.log(payload.code));
 * bus.emit("key.down", { code: "KeyA", device: "virtual" });
 * ```
 */
export class Bus {
  /** The event types known by name. */
  readonly catalog: Catalog = new Catalog();
  #listeners = new Listeners();
  #onError: NonNullable<BusOptions["onError"]>;
  #nextSeq: number;
  #queue: { event: BusEvent; depth: number }[] = [];
  /**
   * The length of the chain of events that ends in the one being delivered; 0 between deliveries.
   */
  #depth = 0;
  /** The first event that was dropped to cut a feedback loop. */
  #firstDropped: BusEvent | undefined;

  /** Creates a bus with no listeners. */
  constructor({ onError, firstSeq = 1 }: BusOptions = {}) {
    this.#onError = onError ?? ((error, event) => console.error(`On ${event.type}:`, error));
    this.#nextSeq = firstSeq;
  }

  /**
   * Listens to a type, a prefix (`key.*`) or everything (`*`) until disposed. Throws if `listener`
   * already listens to that pattern. A listener that is added during a delivery starts with the
   * next event. A listener that is removed during a delivery is not called again.
   */
  on<T extends Topic>(
    topic: T,
    listener: Listener<PayloadOf<T>>,
    { position = "last", weak, once, signal, owner }: ListenOptions = {},
  ): Disposable {
    const remove = (): void => {
      this.#listeners.remove((other) => other === entry);
    };
    const getListener = (weak ? weakReference : strongReference)(listener as Listener);
    const callWithChecks: Listener = (event) => {
      const current = getListener();
      if (once || !current) remove();
      return current?.(event);
    };
    const entry: Entry = {
      pattern: validate(typePattern, nameOf(topic)),
      owner,
      listener: getListener,
      call: weak || once ? callWithChecks : getListener()!,
      onRemove: () => signal?.removeEventListener("abort", remove),
    };

    if (!signal?.aborted) {
      this.#listeners.insert(entry, position);
      signal?.addEventListener("abort", remove);
    }
    return { [Symbol.dispose]: remove };
  }

  /** Resolves with the next event of `topic`. Rejects if `signal` aborts first. */
  async once<T extends Topic>(
    topic: T,
    { signal }: { signal?: AbortSignal } = {},
  ): Promise<BusEvent<PayloadOf<T>>> {
    for await (const event of this.events(topic, { signal })) return event;
    throw signal?.reason;
  }

  /**
   * Returns the events of `topic` from now on, for use with `for await`. The iterator ends when
   * `signal` aborts, and throws once the reader is more than `limit` (1,024) events behind.
   */
  events<T extends Topic>(
    topic: T,
    options: { signal?: AbortSignal; limit?: number } = {},
  ): AsyncIterableIterator<BusEvent<PayloadOf<T>>> {
    return iterate((push) => this.on(topic, push), options);
  }

  /** Removes `listener` from `topic`, and returns whether it was listening. */
  off(topic: Topic, listener: Listener<never>): boolean {
    const name = nameOf(topic);
    return this.#listeners.remove((e) => e.pattern === name && e.listener() === listener) > 0;
  }

  /** Removes every listener, or those of one owner, and returns how many there were. */
  removeAll({ owner }: { owner?: unknown } = {}): number {
    return this.#listeners.remove((entry) => owner === undefined || entry.owner === owner);
  }

  /**
   * Returns the listeners that an event of `topic` would reach, in order. Without a topic, returns
   * all.
   */
  listeners(topic?: Topic): Listener<never>[] {
    const all = this.#listeners.alive();
    const entries = topic === undefined ? all : this.#listeners.of(nameOf(topic));
    return entries.flatMap((entry) => entry.listener() ?? []);
  }

  /** Counts the listeners that an event of `topic` would reach. Without a topic, counts all. */
  listenerCount(topic?: Topic): number {
    return this.listeners(topic).length;
  }

  /** The types and patterns that have listeners. */
  typesWithListeners(): string[] {
    return [...new Set(this.#listeners.alive().map(({ pattern }) => pattern))];
  }

  /** Emits an event without validating its payload. */
  emit<T extends Topic>(topic: T, ...rest: EmitArguments<T>): void;
  emit(topic: Topic, payload?: unknown, options?: EmitOptions): void {
    const event: BusEvent = {
      type: nameOf(topic),
      source: options?.source ?? "core",
      time: options?.time ?? Date.now(),
      seq: this.#nextSeq,
      payload,
    };
    if (this.#depth > 0) return this.#enqueue(event);
    this.#nextSeq++;
    this.#depth = 1;
    try {
      this.#deliver(event);
      if (this.#queue.length > 0) this.#deliverQueued();
    } finally {
      this.#depth = 0;
    }
  }

  /**
   * Validates the payload against its type's schema, and emits the event. Throws if it is invalid.
   */
  emitChecked(topic: Topic, payload?: unknown, options?: EmitOptions): void {
    const type = typeof topic === "string" ? this.catalog.get(topic) : topic;
    if (!type) {
      throw new Problem(422, {
        code: "event-type-unknown",
        cause: `${quote(topic)} is not a declared event type.`,
      });
    }
    this.emit(nameOf(topic), validate(type.schema, payload, { at: ["payload"] }), options);
  }

  #enqueue(event: BusEvent): void {
    if (this.#depth >= MAX_CHAIN_LENGTH || this.#queue.length >= MAX_CAUSED_EVENTS) {
      this.#firstDropped ??= event;
    } else {
      this.#nextSeq++;
      this.#queue.push({ event, depth: this.#depth + 1 });
    }
  }

  #deliverQueued(): void {
    for (const { event, depth } of this.#queue) {
      this.#depth = depth;
      this.#deliver(event);
    }
    const dropped = this.#firstDropped;
    this.#queue = [];
    this.#firstDropped = undefined;
    this.#depth = 0;
    if (dropped) {
      this.#onError(new Error(`Cut a feedback loop of "${dropped.type}" events`), dropped);
    }
  }

  #deliver(event: BusEvent): void {
    const entries = this.#listeners.of(event.type);
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index];
      try {
        const result = entry.call(event);
        if (result !== undefined && result instanceof Promise) {
          this.#reportRejection(result, event, entry);
        }
      } catch (error) {
        this.#onError(error, event, entry.owner);
      }
    }
  }

  #reportRejection(result: Promise<unknown>, event: BusEvent, { owner }: Entry): void {
    result.catch((error) => this.#onError(error, event, owner));
  }
}

function nameOf(topic: Topic): string {
  return typeof topic === "string" ? topic : topic.name;
}

// All closures in a function share its variables. If a closure in `on` captured the listener, a
// weak listener would never be collected, so these closures are made outside it.
function strongReference(listener: Listener): () => Listener | undefined {
  return () => listener;
}

function weakReference(listener: Listener): () => Listener | undefined {
  const reference = new WeakRef(listener);
  return () => reference.deref();
}
