/** Listens to events, and adds their measurements to tallies and counts. @module */

import { type Light, type PluginContext, valueAt } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import type { Counts } from "./counts.ts";
import type { Measurement, TallyEntry } from "./entry.ts";
import { BUILT_IN_PREFIX, type Tallies } from "./tallies.ts";

/** A point in a typing trend is the mean of this many keys, which hides the rhythm of a word. */
const KEYS_PER_TREND_POINT = 25;
/** A point in a light's trend is the mean of this many seconds. */
const SECONDS_PER_TREND_POINT = 60;
/** A private device's keys are counted in batches, so that polling cannot reveal their order. */
export const PRIVATE_KEY_BATCH = 200;

type Context = PluginContext<Config>;

/** Tallies the time between keys, the hold time, and the keys in each minute of typing. */
export function measureTyping(ctx: Context, tallies: Tallies): void {
  const timing = { unit: "ms", trendSpan: KEYS_PER_TREND_POINT };
  const attach = (name: string, measurement: Measurement): TallyEntry =>
    tallies.attach(BUILT_IN_PREFIX + name, "plain", measurement);
  const interval = attach("key-interval", { description: "Time between keys", ...timing });
  const hold = attach("key-hold", { description: "Time that a key is held", ...timing });
  const perMinute = attach("keys-per-minute", {
    description: "Keys in a minute of typing",
    unit: "keys/min",
  });
  const add = (entry: TallyEntry, value: number): void => {
    const roundedToOneDecimal = Math.round(value * 10) / 10;
    entry.add(roundedToOneDecimal);
    tallies.markUnsaved(entry);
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
    if (keysThisMinute === 0) ctx.after(60_000, endMinute);
    keysThisMinute++;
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
  const pendingPrivateKeys: string[] = [];
  ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
    if (repeat || code === null) return;
    if (ctx.devices.get(device)?.shared) return counts.add(code);
    pendingPrivateKeys.push(code);
    if (pendingPrivateKeys.length < PRIVATE_KEY_BATCH) return;
    for (const code of pendingPrivateKeys.splice(0)) counts.add(code);
  });
}

/** Tallies each light as 1 while it is on and 0 while it is off, weighted by seconds. */
export function measureLights(ctx: Context, tallies: Tallies): void {
  const entries = new Map<string, TallyEntry>();
  const recordState = ({ id, on }: Light): void => {
    const entry = entries.getOrInsertComputed(
      id,
      () =>
        tallies.attach(`${BUILT_IN_PREFIX}light.${id.replace("/", ".")}`, "timestamp-weighted", {
          description: `Share of the time that ${id} is on`,
          trendSpan: SECONDS_PER_TREND_POINT,
        }),
    );
    entry.setCurrentValue(Number(on));
  };
  // Starts measuring new lights, and stops the clocks of lights that have been unplugged.
  const syncLights = (): void => {
    const lights = ctx.lights.list();
    const present = new Set(lights.map(({ id }) => id));
    for (const [id, entry] of entries) {
      if (present.has(id)) continue;
      entry.setCurrentValue(undefined);
      entry.measurement = undefined;
      tallies.markUnsaved(entry);
      entries.delete(id);
    }
    lights.forEach(recordState);
  };
  syncLights();
  ctx.on("device.*", syncLights);
  ctx.on("light.changed", ({ payload }) => recordState(payload));
}

/** Tallies the fields of events that the config lists. */
export function measureFields(ctx: Context, tallies: Tallies): void {
  for (const { name, event, field } of ctx.config.fields) {
    const description = `${field || "Payload"} of ${event}`;
    const entry = tallies.attach(name, "plain", { description });
    const path = field === "" ? [] : field.split(".");
    ctx.on(event, (received) => {
      const value = valueAt(ctx.makePublic(received).payload, path);
      if (!Number.isFinite(value)) return;
      entry.add(value as number);
      tallies.markUnsaved(entry);
    });
  }
}
