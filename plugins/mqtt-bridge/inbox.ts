import * as z from "zod";
import {
  actionName,
  decodeJson,
  deviceId,
  isKeyCode,
  matches,
  Problem,
  typeName,
  validate,
} from "../../core/mod.ts";
import type { Message } from "./broker.ts";
import { type Context, NODE_NAME, RECEIVABLE } from "./config.ts";
import { isFresh, requireFresh, requireLive, requireYoung } from "./freshness.ts";
import { RemoteDevices, remoteId } from "./remote_devices.ts";
import { RemoteSignals } from "./remote_signals.ts";
import { type Receiver, Senders } from "./senders.ts";
import { stampSchema } from "./stamp.ts";
import { topicOf } from "./topics.ts";

/** How many times an event and its effects may cross the broker before they count as a loop. */
export const MAX_HOPS = 4;
/** An event keeps its own time while that is within this of ours. */
const MAX_SKEW_MS = 1000;

const envelope = z.object({
  time: z.number().min(0).max(8.64e15).optional(),
  seq: z.number().optional(),
  hops: z.int().min(0).default(0),
  payload: z.unknown().optional(),
  stamp: stampSchema.optional(),
}, 'expected an event such as {"payload": 1}');

const distance = z.number().min(-1e6).max(1e6);
const key = z.object({
  code: z.string().refine(isKeyCode, "expected a KeyboardEvent.code").nullable(),
  device: deviceId,
  repeat: z.boolean().optional(),
});
const pointer = z.object({ dx: distance, dy: distance, device: deviceId });
const tap = z.object({ input: z.string().max(200), device: deviceId, amount: distance.optional() });
const action = z.object({ name: actionName, amount: z.number() });
const light = z.looseObject({ id: z.string().max(200) });

/** Puts the chosen events of the chosen nodes on the bus. */
export class Inbox {
  readonly devices: RemoteDevices;
  readonly signals: RemoteSignals;
  /** While an event is being relayed, how often it has crossed the broker; otherwise 0. */
  hops = 0;
  /** A node whose input is being refused for its time, with no stamp to tell whether it is late. */
  skewed: string | undefined;
  #ctx: Context;
  #senders: Senders;

  constructor(ctx: Context, missed: Receiver["missed"]) {
    this.#ctx = ctx;
    this.devices = new RemoteDevices(ctx);
    this.signals = new RemoteSignals(ctx);
    this.#senders = new Senders(ctx, {
      wants: (node, type) => this.#wants(node, type),
      release: (node) => this.devices.releaseAll(node),
      missed,
    });
  }

  /** Filters that cover what is wanted and do not overlap, as that would double messages. */
  get filters(): string[] {
    const { receive } = this.#ctx.config;
    const everyNode = receive.some(({ node }) => node === "*");
    const byNode = Map.groupBy(receive, ({ node }) => everyNode ? "+" : node);
    return [...byNode].flatMap(([node, rules]) => {
      const types = new Set(rules.flatMap(({ types }) => withReleases(types)));
      const levels = [...types].some((type) => type.endsWith("*")) ? ["+"] : [...types];
      return [...levels.map((level) => topicOf(node, `events/${level}`)), topicOf(node, "sent")];
    });
  }

  /** Relays an event and tells whether it was wanted, or throws why it is refused. */
  take(node: string, type: string, message: Message): boolean {
    if (!this.#wants(node, type)) return false;
    requireLive(message);
    validate(typeName, type, { at: ["type"] });
    const { time, seq, hops, payload, stamp } = validate(envelope, decodeJson(message.body));
    const ageMs = stamp && this.#senders.hear(node, stamp, type);
    if (hops >= MAX_HOPS) {
      throw new Problem(422, "It is part of a loop between nodes. Publish or receive less.");
    }
    if (seq !== undefined && time !== undefined && this.#senders.isRepeat(node, `${seq} ${time}`)) {
      return false;
    }
    if (acts(type)) this.#requireRecent(node, time, ageMs);
    this.hops = hops + 1;
    try {
      this.#relay(node, type, payload, ageMs === undefined ? time : ourTime(time, ageMs));
    } finally {
      this.hops = 0;
    }
    return true;
  }

  /** Takes a node's report of what it has sent. */
  takeReport(node: string, message: Message): void {
    if (node === this.#ctx.config.node || !NODE_NAME.test(node)) return;
    requireLive(message);
    this.#senders.hear(node, validate(stampSchema, decodeJson(message.body)));
  }

  /** Starts afresh, when other things are to come in. */
  reset(): void {
    this.devices.remove();
    this.#senders.forget();
    this.skewed = undefined;
  }

  #wants(from: string, type: string): boolean {
    const { node: own, receive } = this.#ctx.config;
    const covers = (patterns: readonly string[]): boolean =>
      patterns.some((pattern) => matches(pattern, type));
    return from !== own && NODE_NAME.test(from) && covers(RECEIVABLE) &&
      receive.some(({ node, types }) =>
        (node === "*" || node === from) && covers(withReleases(types))
      );
  }

  #requireRecent(node: string, time: number | undefined, ageMs: number | undefined): void {
    const { maxAgeMs } = this.#ctx.config;
    if (this.skewed === node) this.skewed = undefined;
    if (ageMs !== undefined) return requireYoung(ageMs, maxAgeMs);
    if (!isFresh(time, maxAgeMs)) this.skewed = node;
    requireFresh(time, maxAgeMs);
  }

  #relay(node: string, type: string, payload: unknown, time: number | undefined): void {
    const parse = <T>(schema: z.ZodType<T>): T => validate(schema, payload, { at: ["payload"] });
    const relay = (payload: unknown): void => this.#ctx.relay(node, { type, payload, time });
    const input = <T extends { device: string }>(schema: z.ZodType<T>): T => {
      const parsed = parse(schema);
      const kind = type.startsWith("key.") ? "keyboard" : "mouse";
      return { ...parsed, device: this.devices.adopt(node, parsed.device, kind) };
    };

    if (type.startsWith("user.")) return relay(payload);
    if (type.startsWith("signal.")) {
      relay(payload);
      return this.signals.hear(node, type, payload);
    }
    if (type === "key.up") return this.devices.release(input(key), time);
    if (type === "light.changed") {
      const { id, ...state } = parse(light);
      return relay({ ...state, id: remoteId(node, id) });
    }
    if (type === "key.down") this.devices.press(input(key), time);
    else if (type === "action.fired") relay(parse(action));
    else relay(type === "input.tapped" ? input(tap) : input(pointer));
  }
}

/** News is worth having late, and a release is needed however late. The rest would act. */
function acts(type: string): boolean {
  return !/^(user\.|signal\.|light\.changed$|key\.up$)/.test(type);
}

/** When an event happened by our clock, as plugins compare its time with that of local ones. */
function ourTime(time: number | undefined, ageMs: number): number {
  const ours = Math.max(0, Math.round(Date.now() - ageMs));
  return time !== undefined && Math.abs(time - ours) <= MAX_SKEW_MS ? time : ours;
}

/** A press that came in without its release would be held for good. */
function withReleases(types: readonly string[]): readonly string[] {
  return types.includes("key.down") ? [...types, "key.up"] : types;
}
