import type * as z from "zod";
import { decodeJson, matches, Problem, typeName, validate } from "../../../core/mod.ts";
import { type Context, NODE_NAME, RECEIVABLE_TYPES } from "../config.ts";
import type { Message } from "../connection/connection.ts";
import { stampSchema } from "../stamp.ts";
import { topicOf } from "../topics.ts";
import {
  actionPayload,
  eventEnvelope,
  keyPayload,
  lightPayload,
  pointerPayload,
  tapPayload,
} from "./event_schemas.ts";
import {
  isRecentTime,
  requireAgeWithin,
  requireNotRetained,
  requireRecentTime,
} from "./freshness.ts";
import { RemoteDevices, remoteId } from "./remote_devices.ts";
import { RemoteSignals } from "./remote_signals.ts";
import { type EventReceiver, SenderMonitor } from "./sender_monitor.ts";

/**
 * A hop is one trip through the broker. If an event causes another event, the second continues the
 * first event's count. A chain with more hops than this counts as a loop.
 */
export const MAX_HOPS = 4;
/** An event keeps the sender's timestamp if it is at most this far from our own estimate. */
const MAX_CLOCK_SKEW_MS = 1000;
/**
 * The event types that are accepted no matter how late they are. A late status is still useful, and
 * a key must always be released. All other types would trigger something unexpectedly.
 */
const ACCEPTED_WHEN_LATE = /^(user\.|signal\.|light\.changed$|key\.up$)/;

/** Validates the events that the `receive` setting accepts, and relays them to the local bus. */
export class Inbox {
  readonly devices: RemoteDevices;
  readonly signals: RemoteSignals;
  /**
   * The hop count of the event that is being relayed, or 0 at other times. The events that its
   * listeners emit are published with this count, which is how loops are detected.
   */
  currentHops = 0;
  /**
   * A node whose input is refused because its clock seems wrong. This happens only if its events
   * have no stamp (see `../stamp.ts`), so that their age must be taken from their timestamps.
   */
  nodeWithClockSkew: string | undefined;
  #ctx: Context;
  #senders: SenderMonitor;

  constructor(ctx: Context, onMissed: EventReceiver["onMissed"]) {
    this.#ctx = ctx;
    this.devices = new RemoteDevices(ctx);
    this.signals = new RemoteSignals(ctx);
    this.#senders = new SenderMonitor(ctx, {
      accepts: (node, type) => this.#accepts(node, type),
      releaseKeys: (node) => this.devices.releaseKeysOfNode(node),
      onMissed,
    });
  }

  /**
   * The topic filters for `receive`. They never overlap, because overlapping filters would deliver
   * a message twice.
   */
  get filters(): string[] {
    const { receive } = this.#ctx.config;
    const acceptsAnyNode = receive.some(({ node }) => node === "*");
    // In a topic filter, "+" matches any one level.
    const entriesByNode = Map.groupBy(receive, ({ node }) => acceptsAnyNode ? "+" : node);
    return [...entriesByNode].flatMap(([node, entries]) => {
      const types = [...new Set(entries.flatMap(({ types }) => withKeyUp(types)))];
      // An MQTT wildcard matches a whole topic level, so a prefix such as `key.*` needs all types.
      const levels = types.some((type) => type.endsWith("*")) ? ["+"] : types;
      return [...levels.map((level) => topicOf(node, `events/${level}`)), topicOf(node, "sent")];
    });
  }

  /**
   * Relays an event and returns true. Returns false for a duplicate, or an event that `receive`
   * does not list. Throws if the event is invalid, retained, stale or part of a loop.
   */
  handleEvent(node: string, type: string, message: Message): boolean {
    if (!this.#accepts(node, type)) return false;
    requireNotRetained(message);
    validate(typeName, type, { at: ["type"] });
    const { time, seq, hops, payload, stamp } = validate(eventEnvelope, decodeJson(message.body));
    const ageMs = stamp && this.#senders.handleStamp(node, stamp, type);
    if (hops >= MAX_HOPS) {
      throw new Problem(422, {
        code: "mqtt-event-loop",
        cause: "The event is part of a loop between nodes.",
        fix: "Publish or receive fewer event types.",
      });
    }
    const hasId = seq !== undefined && time !== undefined;
    if (hasId && this.#senders.isDuplicate(node, `${seq} ${time}`)) return false;
    if (!ACCEPTED_WHEN_LATE.test(type)) this.#requireFresh(node, time, ageMs);

    this.currentHops = hops + 1;
    try {
      this.#relay(node, type, payload, ageMs === undefined ? time : toLocalTime(time, ageMs));
    } finally {
      this.currentHops = 0;
    }
    return true;
  }

  /** Handles a message on a node's `sent` topic. */
  handleHeartbeat(node: string, message: Message): void {
    if (node === this.#ctx.config.node || !NODE_NAME.test(node)) return;
    requireNotRetained(message);
    this.#senders.handleStamp(node, validate(stampSchema, decodeJson(message.body)));
  }

  /** Forgets all senders and removes their devices. Call this when `receive` has changed. */
  reset(): void {
    this.devices.remove();
    this.#senders.clear();
    this.nodeWithClockSkew = undefined;
  }

  #accepts(sender: string, type: string): boolean {
    const { node: ownName, receive } = this.#ctx.config;
    if (sender === ownName || !NODE_NAME.test(sender)) return false;
    if (!matchesAny(RECEIVABLE_TYPES, type)) return false;
    return receive.some(({ node, types }) =>
      (node === "*" || node === sender) && matchesAny(withKeyUp(types), type)
    );
  }

  /** Throws if an event is stale. `ageMs` is undefined if the event has no stamp. */
  #requireFresh(node: string, time: number | undefined, ageMs: number | undefined): void {
    const { maxAgeMs } = this.#ctx.config;
    if (this.nodeWithClockSkew === node) this.nodeWithClockSkew = undefined;
    if (ageMs !== undefined) return requireAgeWithin(ageMs, maxAgeMs);
    if (!isRecentTime(time, maxAgeMs)) this.nodeWithClockSkew = node;
    requireRecentTime(time, maxAgeMs);
  }

  /**
   * Validates a payload, replaces its device or light id with the local id, and emits the event.
   */
  #relay(node: string, type: string, payload: unknown, time: number | undefined): void {
    const parse = <T>(schema: z.ZodType<T>): T => validate(schema, payload, { at: ["payload"] });
    const parseInput = <T extends { device: string }>(schema: z.ZodType<T>): T => {
      const input = parse(schema);
      const kind = type.startsWith("key.") ? "keyboard" : "mouse";
      return { ...input, device: this.devices.register(node, input.device, kind) };
    };
    const emit = (payload: unknown): void => this.#ctx.relay(node, { type, payload, time });

    if (type.startsWith("user.")) {
      emit(payload);
    } else if (type.startsWith("signal.")) {
      emit(payload);
      this.signals.track(node, type, payload);
    } else if (type === "key.down") {
      this.devices.press(parseInput(keyPayload), time);
    } else if (type === "key.up") {
      this.devices.release(parseInput(keyPayload), time);
    } else if (type === "light.changed") {
      const { id, ...state } = parse(lightPayload);
      emit({ ...state, id: remoteId(node, id) });
    } else if (type === "action.fired") {
      emit(parse(actionPayload));
    } else if (type === "input.tapped") {
      emit(parseInput(tapPayload));
    } else {
      emit(parseInput(pointerPayload));
    }
  }
}

function matchesAny(patterns: readonly string[], type: string): boolean {
  return patterns.some((pattern) => matches(pattern, type));
}

/**
 * Returns an event's time by our clock, because plugins compare it with the times of local events.
 */
function toLocalTime(senderTime: number | undefined, ageMs: number): number {
  const estimate = Math.max(0, Math.round(Date.now() - ageMs));
  const isClose = senderTime !== undefined && Math.abs(senderTime - estimate) <= MAX_CLOCK_SKEW_MS;
  return isClose ? senderTime : estimate;
}

/** Adds `key.up` to a list that has `key.down`. Otherwise a pressed key would stay held forever. */
function withKeyUp(types: readonly string[]): readonly string[] {
  return types.includes("key.down") ? [...types, "key.up"] : types;
}
