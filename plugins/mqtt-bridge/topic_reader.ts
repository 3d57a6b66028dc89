import { type ErrorDetails, messageOf, Problem, withTimeout } from "../../core/mod.ts";
import type { Context } from "./config.ts";
import type { Message } from "./connection/connection.ts";
import type { SubscribeResult } from "./connection/subscriptions.ts";

/** How many topics may be cached at once. */
const MAX_TOPICS = 100;
/** The largest message that can be read. */
const MAX_MESSAGE_BYTES = 64 * 1024;
/** How long a topic stays subscribed after it was last read. */
export const IDLE_TIMEOUT_MS = 5 * 60_000;
/**
 * A broker does not report that a topic has no retained message, so a first read waits this long.
 */
const RETAINED_WAIT_MS = 300;
const SUBSCRIBE_TIMEOUT_MS = 5000;

/** Subscribes to topics on behalf of a `TopicReader`. */
export interface TopicSubscriber {
  /** Called when the reader's `topics` have changed. */
  onTopicsChanged(): void;
  /** Returns the result of the subscription to `topic`, or undefined while disconnected. */
  resultOf(topic: string): SubscribeResult | undefined;
}

interface CachedTopic {
  /** The text of the last message. It is null if there has been none, or if it was too large. */
  payload: string | null;
  isTooLarge: boolean;
  /** Resolves when a message has arrived, or the wait for a retained message is over. */
  ready: PromiseWithResolvers<void>;
  idleTimer?: Disposable;
}

/**
 * Subscribes to a topic when it is first read, and caches its last message while reads continue.
 */
export class TopicReader {
  #ctx: Pick<Context, "after">;
  #subscriber: TopicSubscriber;
  #cache = new Map<string, CachedTopic>();

  constructor(ctx: Pick<Context, "after">, subscriber: TopicSubscriber) {
    this.#ctx = ctx;
    this.#subscriber = subscriber;
  }

  /** The topics that need a subscription. */
  get topics(): string[] {
    return [...this.#cache.keys()];
  }

  /** Returns the text of the last message on `topic`, or null if there has been none. */
  async read(topic: string): Promise<string | null> {
    const cached = this.#cache.get(topic) ?? this.#add(topic);
    cached.idleTimer?.[Symbol.dispose]();
    cached.idleTimer = this.#ctx.after(IDLE_TIMEOUT_MS, () => this.#remove(topic));

    const error = await this.#waitForSubscription(topic);
    if (error) {
      // Removing the topic makes the next read subscribe again. If the connection was lost, the
      // topic stays, and the next connection subscribes to it.
      if (this.#subscriber.resultOf(topic)) this.#remove(topic);
      throw new Problem(409, error);
    }

    await withTimeout(cached.ready.promise, RETAINED_WAIT_MS, "no retained message")
      .catch(() => cached.ready.resolve());
    if (!cached.isTooLarge) return cached.payload;
    throw new Problem(413, {
      code: "mqtt-message-too-large",
      cause: `The last message on ${topic} is larger than 64 KiB, which is the limit for a read.`,
      fix: "Publish a smaller message.",
    });
  }

  /** Caches a message if its topic is being read. */
  handleMessage({ topic, body }: Message): void {
    const cached = this.#cache.get(topic);
    if (!cached) return;
    cached.isTooLarge = body.length > MAX_MESSAGE_BYTES;
    cached.payload = cached.isTooLarge ? null : new TextDecoder().decode(body);
    cached.ready.resolve();
  }

  /** Empties the cache, whose messages are not valid for another broker. */
  clear(): void {
    for (const topic of this.topics) this.#remove(topic);
  }

  /** Resolves to the error if the subscription to `topic` fails or times out. */
  #waitForSubscription(topic: string): Promise<ErrorDetails | undefined> {
    return withTimeout(
      this.#subscriber.resultOf(topic),
      SUBSCRIBE_TIMEOUT_MS,
      "The broker has not answered the subscription.",
    ).catch((error) => ({
      code: "mqtt-subscription-timeout",
      cause: messageOf(error),
      fix: "Try again.",
    }));
  }

  #add(topic: string): CachedTopic {
    if (this.#cache.size >= MAX_TOPICS) {
      throw new Problem(429, {
        code: "mqtt-too-many-topics",
        cause: `${MAX_TOPICS} topics are being read, which is the limit.`,
        fix: "Read fewer topics. A topic stops counting five minutes after its last read.",
      });
    }
    const cached = { payload: null, isTooLarge: false, ready: Promise.withResolvers<void>() };
    this.#cache.set(topic, cached);
    this.#subscriber.onTopicsChanged();
    return cached;
  }

  #remove(topic: string): void {
    this.#cache.get(topic)?.idleTimer?.[Symbol.dispose]();
    if (this.#cache.delete(topic)) this.#subscriber.onTopicsChanged();
  }
}
