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
import { requireFresh, requireLive } from "./freshness.ts";
import { RemoteDevices, remoteId } from "./remote_devices.ts";
import { topicOf } from "./topics.ts";

/** How many times an event and its effects may cross the broker before they count as a loop. */
export const MAX_HOPS = 4;
/** How many events are remembered, to tell one that is sent again after a lost acknowledgement. */
const REMEMBERED = 4096;

const envelope = z.object({
  time: z.number().min(0).max(8.64e15).optional(),
  seq: z.number().optional(),
  hops: z.int().min(0).default(0),
  payload: z.unknown().optional(),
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
  /** While an event is being relayed, how often it has crossed the broker; otherwise 0. */
  hops = 0;
  #ctx: Context;
  #seen = new Set<string>();

  constructor(ctx: Context) {
    this.#ctx = ctx;
    this.devices = new RemoteDevices(ctx);
  }

  /** Filters that cover what is wanted and do not overlap, as that would double messages. */
  get filters(): string[] {
    const { receive } = this.#ctx.config;
    const everyNode = receive.some(({ node }) => node === "*");
    const byNode = Map.groupBy(receive, ({ node }) => everyNode ? "+" : node);
    return [...byNode].flatMap(([node, rules]) => {
      const types = new Set(rules.flatMap(({ types }) => withReleases(types)));
      const levels = [...types].some((type) => type.endsWith("*")) ? ["+"] : [...types];
      return levels.map((level) => topicOf(node, `events/${level}`));
    });
  }

  /** Relays an event and tells whether it was wanted, or throws why it is refused. */
  take(node: string, type: string, message: Message): boolean {
    if (!this.#wants(node, type)) return false;
    requireLive(message);
    validate(typeName, type, { at: ["type"] });
    const { time, seq, hops, payload } = validate(envelope, decodeJson(message.body));
    if (hops >= MAX_HOPS) {
      throw new Problem(422, "It is part of a loop between nodes. Publish or receive less.");
    }
    if (seq !== undefined && time !== undefined && this.#isRepeat(`${node} ${seq} ${time}`)) {
      return false;
    }
    this.hops = hops + 1;
    try {
      this.#relay(node, type, payload, time);
    } finally {
      this.hops = 0;
    }
    return true;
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

  #isRepeat(id: string): boolean {
    if (this.#seen.has(id)) return true;
    if (this.#seen.add(id).size > REMEMBERED) this.#seen.delete(this.#seen.values().next().value!);
    return false;
  }

  #relay(node: string, type: string, payload: unknown, time: number | undefined): void {
    const parse = <T>(schema: z.ZodType<T>): T => validate(schema, payload, { at: ["payload"] });
    const relay = (payload: unknown): void => this.#ctx.relay(node, { type, payload, time });
    const input = <T extends { device: string }>(schema: z.ZodType<T>): T => {
      const parsed = parse(schema);
      const kind = type.startsWith("key.") ? "keyboard" : "mouse";
      return { ...parsed, device: this.devices.adopt(node, parsed.device, kind) };
    };

    // News is worth having late, and a release is needed however late. The rest would act.
    if (type.startsWith("user.")) return relay(payload);
    if (type === "key.up") return this.devices.release(input(key), time);
    if (type === "light.changed") {
      const { id, ...state } = parse(light);
      return relay({ ...state, id: remoteId(node, id) });
    }
    requireFresh(time, this.#ctx.config.maxAgeMs);
    if (type === "key.down") this.devices.press(input(key), time);
    else if (type === "action.fired") relay(parse(action));
    else relay(type === "input.tapped" ? input(tap) : input(pointer));
  }
}

/** A press that came in without its release would be held for good. */
function withReleases(types: readonly string[]): readonly string[] {
  return types.includes("key.down") ? [...types, "key.up"] : types;
}
