import { type BusEvent, elapsedTime } from "../../core/mod.ts";
import type { Broker } from "./broker.ts";
import type { Context } from "./config.ts";
import type { Outbox } from "./outbox.ts";
import { MAX_COUNTED_TYPES, MAX_REPORT_MS, type Stamp } from "./stamp.ts";
import { encodeName, topicOf } from "./topics.ts";

/** How soon a report follows an event. Each further one waits twice as long. */
const FIRST_REPORT_MS = 250;

/** Stamps the events that go out, and reports their counts, as the last one may be the one lost. */
export class Publisher {
  #ctx: Context;
  #broker: Broker;
  #outbox: Outbox;
  /** By type: the events that were queued, and those that the broker has answered. */
  #queued = new Map<string, number>();
  #sent = new Map<string, number>();
  #next: { delayMs: number; timer: Disposable } | undefined;

  constructor(ctx: Context, broker: Broker, outbox: Outbox) {
    this.#ctx = ctx;
    this.#broker = broker;
    this.#outbox = outbox;
  }

  /** Queues an event that has crossed the broker `hops` times. */
  add(event: BusEvent, hops: number): void {
    const { payload = null, ...rest } = this.#ctx.makePublic(event);
    const { type } = event;
    const happenedAt = elapsedTime() - Math.max(0, Date.now() - event.time);
    const count = this.#count(type);
    const counts = {
      // Shift must be known to be up before the next input acts.
      .../^(key|pointer|input)\./.test(type) && { "key.up": this.#queued.get("key.up") ?? 0 },
      ...count && { [type]: count },
    };
    const json = JSON.stringify({ ...rest, payload, hops: hops || undefined });
    this.#outbox.add(`events/${encodeName(type)}`, json, {
      finish: (json) => {
        const stamp = { ...this.#stamp(counts), waitedMs: Math.round(elapsedTime() - happenedAt) };
        return `${json.slice(0, -1)},"stamp":${JSON.stringify(stamp)}}`;
      },
      // No sooner: a broker may pass a report on ahead of events that it has yet to acknowledge.
      answered: () => {
        if (count) this.#sent.set(type, Math.max(count, this.#sent.get(type) ?? 0));
        this.reportSoon();
      },
    });
  }

  /** Starts the reports, or brings the next one forward. */
  reportSoon(): void {
    if (this.#next?.delayMs !== FIRST_REPORT_MS) this.#reportAfter(FIRST_REPORT_MS);
  }

  #reportAfter(delayMs: number): void {
    this.#next?.timer[Symbol.dispose]();
    const timer = this.#ctx.after(delayMs, () => {
      this.#reportAfter(Math.min(2 * delayMs, MAX_REPORT_MS));
      this.report();
    });
    this.#next = { delayMs, timer };
  }

  /** Says what has been sent, unless the receivers may still be on their way back. */
  report(): void {
    if (this.#outbox.paused) return;
    // What a full queue has dropped is lost to the receivers as well.
    if (this.#outbox.queued === 0) this.#sent = new Map(this.#queued);
    const stamp = this.#stamp(Object.fromEntries(this.#sent));
    this.#broker.send(topicOf(this.#ctx.config.node, "sent"), JSON.stringify(stamp));
  }

  #stamp(counts: Stamp["counts"]): Omit<Stamp, "waitedMs"> {
    return { run: this.#broker.instance, clock: Math.round(elapsedTime()), counts };
  }

  #count(type: string): number | undefined {
    const count = (this.#queued.get(type) ?? 0) + 1;
    const isFull = this.#queued.size >= MAX_COUNTED_TYPES;
    if (count === 1 && isFull && type.startsWith("user.")) return undefined;
    this.#queued.set(type, count);
    return count;
  }
}
