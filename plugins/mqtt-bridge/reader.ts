import { messageOf, Problem, withTimeout } from "../../core/mod.ts";
import type { Message } from "./broker.ts";
import type { Context } from "./config.ts";

/** How many topics may be read at once. */
export const MAX_READ_TOPICS = 100;
/** The largest message that can be read. */
export const MAX_READ_BYTES = 64 << 10;
/** How long a topic is followed after it was last read. */
export const LAPSE_MS = 5 * 60_000;
/** A broker does not say that it has nothing retained, so a first read waits this long. */
const RETAINED_MS = 300;
const SUBSCRIBE_MS = 5000;

/** What the reader needs of the connection. */
export interface Following {
  /** Called when `topics` has changed. */
  changed(): void;
  /** Resolves when the broker has answered the subscription, with the cause if it refused. */
  verdict(topic: string): Promise<string | undefined> | undefined;
}

interface Reading {
  payload: string | null;
  isTooLarge: boolean;
  /** Resolves when there is a message, or has been time for one. */
  settled: PromiseWithResolvers<void>;
  lapse?: Disposable;
}

/** Keeps the last message on each topic that somebody keeps asking for. */
export class Reader {
  #ctx: Pick<Context, "after">;
  #following: Following;
  #readings = new Map<string, Reading>();

  constructor(ctx: Pick<Context, "after">, following: Following) {
    this.#ctx = ctx;
    this.#following = following;
  }

  get topics(): string[] {
    return [...this.#readings.keys()];
  }

  /** The text of the last message on `topic`, or null if there has been none. */
  async read(topic: string): Promise<string | null> {
    const reading = this.#readings.get(topic) ?? this.#add(topic);
    reading.lapse?.[Symbol.dispose]();
    reading.lapse = this.#ctx.after(LAPSE_MS, () => this.#remove(topic));
    const silence = "The broker has not answered the subscription.";
    const refusal = await withTimeout(this.#following.verdict(topic), SUBSCRIBE_MS, silence)
      .catch(messageOf);
    if (refusal) {
      // So that the next read asks again. One that was cut short is made on the next connection.
      if (this.#following.verdict(topic)) this.#remove(topic);
      throw new Problem(409, refusal);
    }
    await withTimeout(reading.settled.promise, RETAINED_MS, "none").catch(reading.settled.resolve);
    if (!reading.isTooLarge) return reading.payload;
    throw new Problem(413, `The last message on ${topic} is over 64 KiB, which is the limit.`);
  }

  /** Keeps `message` if its topic is being read. */
  hear({ topic, body }: Message): void {
    const reading = this.#readings.get(topic);
    if (!reading) return;
    reading.isTooLarge = body.length > MAX_READ_BYTES;
    reading.payload = reading.isTooLarge ? null : new TextDecoder().decode(body);
    reading.settled.resolve();
  }

  /** Forgets every topic, as one broker's messages say nothing of another's. */
  forget(): void {
    for (const topic of this.topics) this.#remove(topic);
  }

  #add(topic: string): Reading {
    if (this.#readings.size >= MAX_READ_TOPICS) {
      throw new Problem(429, `${MAX_READ_TOPICS} topics are being read, which is the limit.`);
    }
    const reading = { payload: null, isTooLarge: false, settled: Promise.withResolvers<void>() };
    this.#readings.set(topic, reading);
    this.#following.changed();
    return reading;
  }

  #remove(topic: string): void {
    this.#readings.get(topic)?.lapse?.[Symbol.dispose]();
    if (this.#readings.delete(topic)) this.#following.changed();
  }
}
