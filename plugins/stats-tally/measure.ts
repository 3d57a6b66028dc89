import { type Light, type PluginContext, valueAt } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import type { Counts } from "./counts.ts";
import type { Entry } from "./entry.ts";
import { BUILT_IN, type Tallies } from "./tallies.ts";

/** A point in a typing trend is the mean of this many keys, which hides the rhythm of a word. */
const KEYS_PER_TREND_POINT = 25;
/** A private device's keys are counted this many at a time, or polling would read them off. */
export const PRIVATE_KEY_BATCH = 200;

type Context = PluginContext<Config>;

/** Tallies the time between keys, the hold time, and the keys in each minute of typing. */
export function measureTyping(ctx: Context, tallies: Tallies): void {
  const timing = { unit: "ms", trendSpan: KEYS_PER_TREND_POINT };
  const [interval, hold, perMinute] = Object.entries({
    "key-interval": { description: "Time between keys", ...timing },
    "key-hold": { description: "Time that a key is held", ...timing },
    "keys-per-minute": { description: "Keys in a minute of typing", unit: "keys/min" },
  }).map(([name, source]) => tallies.attach(BUILT_IN + name, "plain", source));
  const add = (entry: Entry, value: number): void => {
    entry.add(Math.round(value * 10) / 10);
    tallies.touch(entry);
  };
  const downSince = new Map<string, number>();
  let lastDown = -Infinity;
  let keysThisMinute = 0;
  const endMinute = (): void => {
    add(perMinute, keysThisMinute);
    keysThisMinute = 0;
    tallies.save();
  };

  ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
    if (repeat || code?.startsWith("Mouse")) return;
    const now = performance.now();
    if (now - lastDown <= ctx.config.pauseMs) add(interval, now - lastDown);
    lastDown = now;
    downSince.set(`${device}/${code}`, now);
    if (keysThisMinute++ === 0) ctx.after(60_000, endMinute);
  });

  ctx.on("key.up", ({ payload: { code, device } }) => {
    const key = `${device}/${code}`;
    const since = downSince.get(key);
    if (since === undefined) return;
    downSince.delete(key);
    add(hold, performance.now() - since);
  });
}

/** Counts the presses of each key. */
export function countKeys(ctx: Context, counts: Counts): void {
  const waiting: string[] = [];
  ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
    if (repeat || code === null) return;
    if (ctx.devices.get(device)?.shared) return counts.add(code);
    if (waiting.push(code) < PRIVATE_KEY_BATCH) return;
    for (const code of waiting.splice(0)) counts.add(code);
  });
}

/** Tallies each light as 1 while it is on and 0 while it is off, by the second. */
export function measureLights(ctx: Context, tallies: Tallies): void {
  const entries = new Map<string, Entry>();
  const follow = ({ id, on }: Light): void => {
    const entry = entries.getOrInsertComputed(
      id,
      () =>
        tallies.attach(`${BUILT_IN}light.${id.replace("/", ".")}`, "timestamp-weighted", {
          description: `Share of the time that ${id} is on`,
          trendSpan: 60,
        }),
    );
    entry.hold(Number(on));
  };
  const survey = (): void => {
    const lights = ctx.lights.list();
    const present = new Set(lights.map(({ id }) => id));
    for (const [id, entry] of entries) {
      if (present.has(id)) continue;
      entry.hold(undefined);
      entry.source = undefined;
      tallies.touch(entry);
      entries.delete(id);
    }
    lights.forEach(follow);
  };
  survey();
  ctx.on("device.*", survey);
  ctx.on("light.changed", ({ payload }) => follow(payload));
}

/** Tallies the numbers that the config picks from events. */
export function measureFields(ctx: Context, tallies: Tallies): void {
  for (const { name, event, field } of ctx.config.fields) {
    const description = `${field || "Payload"} of ${event}`;
    const entry = tallies.attach(name, "plain", { description });
    const path = field === "" ? [] : field.split(".");
    ctx.on(event, (heard) => {
      const value = valueAt(ctx.makePublic(heard).payload, path);
      if (!Number.isFinite(value)) return;
      entry.add(value as number);
      tallies.touch(entry);
    });
  }
}
