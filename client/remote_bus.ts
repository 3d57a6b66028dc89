import type { BusEvent } from "../core/bus/event.ts";
import { type Entry, type Listener, Listeners } from "../core/bus/listeners.ts";
import { type Command, MAX_PATTERNS, type Reply } from "../core/bus/wire.ts";
import { Problem, quote } from "../core/util/problem.ts";
import { Connection } from "./connection.ts";
import type { Posted, Received, RemoteBusOptions, RemoteListenOptions } from "./types.ts";

/**
 * Matches `key.down`, `key.*` or `*`, with at most 100 characters, as the service requires. One
 * invalid pattern would make every resubscription fail.
 */
const VALID_PATTERN = /^(?=.{1,100}$)([\w-]+\.)*([\w-]+|\*)$/;

/**
 * Connects to the service's bus from another process or machine. After a lost connection, it
 * reconnects, resubscribes and replays the missed events. `Payloads` maps your own event types to
 * their payloads.
 *
 * @example
 * ```ts
 * using bus = new RemoteBus<{ "user.build": { ok: boolean } }>("http://127.0.0.1:8420", { token });
 * bus.on("action.fired", ({ payload }) => console.log(payload.name));
 * await bus.emit("user.build", { ok: true });
 * ```
 */
export class RemoteBus<Payloads = Record<never, never>> implements Disposable {
  #options: RemoteBusOptions;
  #connection: Connection;
  #listeners = new Listeners();
  #lastSeq: number | undefined;

  /** Starts connecting to the service at `url`, and retries for as long as it is unreachable. */
  constructor(url: string | URL, options: RemoteBusOptions = {}) {
    this.#options = options;
    this.#lastSeq = options.after;
    this.#connection = new Connection(url, options, {
      initialCommand: () => this.#resubscribeCommand(),
      onMessage: (message) => this.#handleMessage(message),
    });
  }

  /**
   * The sequence number (`seq`) up to which every event has been received. Pass it as `after` to
   * resume later.
   */
  get lastSeq(): number | undefined {
    return this.#lastSeq;
  }

  /** Listens to a type, a prefix (`key.*`) or everything (`*`) until the result is disposed. */
  on<T extends string>(
    pattern: T,
    listener: Listener<Received<Payloads, T>>,
    { position = "last", once, signal }: RemoteListenOptions = {},
  ): Disposable {
    if (!VALID_PATTERN.test(pattern)) {
      throw new Problem(422, {
        code: "pattern-invalid",
        cause: `Cannot listen to ${quote(pattern)}.`,
        fix: 'Use a pattern such as "key.down", "key.*" or "*".',
      });
    }
    const patterns = this.#activePatterns();
    if (!patterns.has(pattern) && patterns.size >= MAX_PATTERNS) {
      throw new Problem(422, {
        code: "too-many-patterns",
        cause: `Cannot listen to more than ${MAX_PATTERNS} types.`,
        fix: 'Use prefixes, such as "key.*".',
      });
    }
    const remove = (): void => {
      this.#listeners.remove((other) => other === entry);
    };
    const entry: Entry = {
      pattern,
      owner: undefined,
      listener: () => listener,
      call: (event) => {
        if (once) remove();
        return (listener as Listener)(event);
      },
      onRemove: () => {
        signal?.removeEventListener("abort", remove);
        if (this.#activePatterns().has(pattern)) return;
        this.#connection.sendIfOpen({ op: "unsubscribe", types: [pattern] });
      },
    };
    if (!signal?.aborted) {
      this.#listeners.insert(entry, position);
      signal?.addEventListener("abort", remove);
      if (!patterns.has(pattern)) {
        this.#connection.sendIfOpen({ op: "subscribe", types: [pattern] });
      }
    }
    return { [Symbol.dispose]: remove };
  }

  /** Removes `listener` from `pattern`. Returns whether it had been listening. */
  off(pattern: string, listener: Listener<never>): boolean {
    const removedCount = this.#listeners.remove((entry) =>
      entry.pattern === pattern && entry.listener() === listener
    );
    return removedCount > 0;
  }

  /**
   * Emits an event on the service's bus, and resolves once it has been delivered there. Rejects
   * with a `Problem` if the event is refused or the connection fails. An event is never sent twice.
   */
  emit<T extends string>(type: T, ...rest: Posted<Payloads, T>): Promise<void>;
  emit(type: string, payload?: unknown): Promise<void> {
    return this.#connection.request({ op: "publish", events: { type, payload } });
  }

  /**
   * Resolves once the service has confirmed all subscriptions so far. Rejects if connecting fails.
   */
  ready(): Promise<void> {
    return this.#connection.request({ op: "subscribe", types: [] });
  }

  /** Disconnects, and does not reconnect. */
  close(): void {
    const cause = "The client was closed.";
    this.#connection.close(new Problem(503, { code: "client-closed", cause }));
  }

  /** The same as {@linkcode RemoteBus.close}. */
  [Symbol.dispose](): void {
    this.close();
  }

  #activePatterns(): Set<string> {
    return new Set(this.#listeners.alive().map(({ pattern }) => pattern));
  }

  #resubscribeCommand(): Command {
    const types = [...this.#activePatterns()];
    return { op: "subscribe", types, after: types.length > 0 ? this.#lastSeq : undefined };
  }

  #handleMessage(message: BusEvent | Reply): void {
    // Events about the stream itself, such as `stream.gap`, have the `seq` 0.
    if ("seq" in message && message.seq > 0) this.#lastSeq = message.seq;
    const isReply = "op" in message;
    if (isReply) return;
    // This client has read too slowly. The service now closes the socket, and the next connection
    // resumes from `lastSeq`.
    if (message.type === "stream.dropped") return;
    const { onGap = console.warn, onError = console.error } = this.#options;
    if (message.type === "stream.gap") return onGap((message.payload as { detail: string }).detail);
    for (const entry of this.#listeners.of(message.type)) {
      try {
        const result = entry.call(message);
        if (result instanceof Promise) result.catch(onError);
      } catch (error) {
        onError(error);
      }
    }
  }
}
