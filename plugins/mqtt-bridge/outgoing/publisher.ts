import { type BusEvent, elapsedTime } from "../../../core/mod.ts";
import type { Context } from "../config.ts";
import type { BrokerConnection } from "../connection/connection.ts";
import { MAX_HEARTBEAT_INTERVAL_MS, MAX_NUMBERED_TYPES, type Stamp } from "../stamp.ts";
import { encodeName, topicOf } from "../topics.ts";
import type { Outbox } from "./outbox.ts";

/** The delay between an event and the next heartbeat. It doubles after each heartbeat. */
const FIRST_HEARTBEAT_MS = 250;
const INPUT_EVENT_TYPE = /^(key|pointer|input)\./;

/**
 * Adds a stamp (sequence numbers and timing) to each outgoing event, and sends the heartbeats.
 * `../stamp.ts` explains both.
 */
export class Publisher {
  #ctx: Context;
  #connection: BrokerConnection;
  #outbox: Outbox;
  /** The sequence number of the last queued event, by type. */
  #lastQueued = new Map<string, number>();
  /** The highest sequence number that is no longer in the outbox, by type. */
  #lastSettled = new Map<string, number>();
  #nextHeartbeat: { delayMs: number; timer: Disposable } | undefined;

  constructor(ctx: Context, connection: BrokerConnection, outbox: Outbox) {
    this.#ctx = ctx;
    this.#connection = connection;
    this.#outbox = outbox;
  }

  /**
   * Queues an event. `hops` is how many times the events that led to it have crossed the broker.
   */
  enqueue(event: BusEvent, hops: number): void {
    const { payload = null, ...envelope } = this.#ctx.makePublic(event);
    const { type } = event;
    const happenedAt = elapsedTime() - Math.max(0, Date.now() - event.time);
    const sequenceNumber = this.#nextSequenceNumber(type);
    const counts: Stamp["counts"] = {};
    // Every input event also carries the sequence number of `key.up`. A receiver that has missed
    // the release of Shift then finds out before it acts on the next input.
    if (INPUT_EVENT_TYPE.test(type)) counts["key.up"] = this.#lastQueued.get("key.up") ?? 0;
    if (sequenceNumber) counts[type] = sequenceNumber;

    const json = JSON.stringify({ ...envelope, payload, hops: hops || undefined });
    this.#outbox.enqueue(`events/${encodeName(type)}`, json, {
      beforeSend: (json) => {
        const waitedMs = Math.round(elapsedTime() - happenedAt);
        return appendStamp(json, { ...this.#createStamp(counts), waitedMs });
      },
      // A heartbeat includes an event only after the acknowledgement. Until then the heartbeat
      // could overtake the event in the broker, and receivers would count the event as lost.
      onSettled: () => {
        if (sequenceNumber) {
          this.#lastSettled.set(type, Math.max(sequenceNumber, this.#lastSettled.get(type) ?? 0));
        }
        this.sendHeartbeatSoon();
      },
    });
  }

  /** Starts the heartbeats, or resets their interval to the shortest. */
  sendHeartbeatSoon(): void {
    if (this.#nextHeartbeat?.delayMs === FIRST_HEARTBEAT_MS) return;
    this.#scheduleHeartbeat(FIRST_HEARTBEAT_MS);
  }

  /**
   * Publishes a heartbeat. Does nothing while the outbox is paused, because the receivers may still
   * be reconnecting.
   */
  sendHeartbeat(): void {
    if (this.#outbox.paused) return;
    // Events that a full queue has dropped are never acknowledged, but receivers must learn of the
    // loss.
    if (this.#outbox.queued === 0) this.#lastSettled = new Map(this.#lastQueued);
    const stamp = this.#createStamp(Object.fromEntries(this.#lastSettled));
    this.#connection.publish(topicOf(this.#ctx.config.node, "sent"), JSON.stringify(stamp));
  }

  #scheduleHeartbeat(delayMs: number): void {
    this.#nextHeartbeat?.timer[Symbol.dispose]();
    const timer = this.#ctx.after(delayMs, () => {
      this.#scheduleHeartbeat(Math.min(2 * delayMs, MAX_HEARTBEAT_INTERVAL_MS));
      this.sendHeartbeat();
    });
    this.#nextHeartbeat = { delayMs, timer };
  }

  #createStamp(counts: Stamp["counts"]): Omit<Stamp, "waitedMs"> {
    return { run: this.#connection.runId, clock: Math.round(elapsedTime()), counts };
  }

  /**
   * Assigns the next number for `type`. Returns undefined for a new `user.*` type if too many types
   * are numbered already.
   */
  #nextSequenceNumber(type: string): number | undefined {
    const last = this.#lastQueued.get(type) ?? 0;
    const isFull = this.#lastQueued.size >= MAX_NUMBERED_TYPES;
    if (last === 0 && isFull && type.startsWith("user.")) return undefined;
    this.#lastQueued.set(type, last + 1);
    return last + 1;
  }
}

/** Adds the field `stamp` to a JSON object without parsing the object again. */
function appendStamp(json: string, stamp: Stamp): string {
  return `${json.slice(0, -1)},"stamp":${JSON.stringify(stamp)}}`;
}
