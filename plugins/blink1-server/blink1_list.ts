import { type Light, type PluginContext, Problem, quote, VIRTUAL } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import { EmulatedBlink1 } from "./emulated_blink1.ts";

/** A light, with the serial number by which scripts know it. */
interface Blink1Entry {
  serial: string;
  lightId: string;
  blink1: EmulatedBlink1;
}

/** Pads a serial number with zeros, as the `blink1_id` field of a response requires. */
export function longId(serial: string): string {
  return `${serial}00000000`;
}

/** Presents the configured lights that are plugged in as a list of blink(1) devices. */
export class Blink1List {
  #ctx: PluginContext<Config>;
  #blink1ByLightId = new Map<string, EmulatedBlink1>();

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
  }

  /** Returns every entry. Real lights come before those of the virtual keyboard. */
  list(): Blink1Entry[] {
    const lights = this.#configuredLights();
    const realFirst = [...lights.filter((light) => !isVirtual(light)), ...lights.filter(isVirtual)];
    return realFirst.map((light, index) => ({
      serial: this.#serialOf(light, index).toUpperCase(),
      lightId: light.id,
      blink1: this.#blink1ByLightId.getOrInsertComputed(
        light.id,
        () => new EmulatedBlink1(this.#ctx, light),
      ),
    }));
  }

  /**
   * Returns the devices that the `id` argument selects, or all if there is no such argument. The
   * argument lists indexes, serial numbers or light ids, separated by commas or spaces.
   */
  select(id: string | undefined): EmulatedBlink1[] {
    const entries = this.list();
    if (id === undefined) return entries.map(({ blink1 }) => blink1);
    return id.split(/\s*,\s*|\s+/).map((name) => findEntry(entries, name).blink1);
  }

  #configuredLights(): Light[] {
    const { config, lights } = this.#ctx;
    const pluggedIn = lights.list();
    const matches = config.lights.flatMap((name) => {
      // These ids include any light that substitutes for `name` on a device without that light.
      const reachedIds = lights.reach([name]);
      return pluggedIn.filter(({ id }) =>
        id === name || id.endsWith(`/${name}`) || reachedIds.includes(id)
      );
    });
    return [...new Set(matches)];
  }

  /**
   * A real blink(1) keeps its serial number. Any other light gets its index, written as eight
   * hexadecimal digits like a serial number.
   */
  #serialOf(light: Light, index: number): string {
    const [deviceId] = light.id.split("/");
    const serial = this.#ctx.devices.get(deviceId)?.details?.serial ?? "";
    const looksLikeBlink1 = light.color && /^[0-9a-f]{8}$/i.test(serial);
    return looksLikeBlink1 ? serial : index.toString(16).padStart(8, "0");
  }
}

function isVirtual({ id }: Light): boolean {
  return id.startsWith(`${VIRTUAL}/`);
}

function findEntry(entries: Blink1Entry[], name: string): Blink1Entry {
  const entry = entries.find(({ serial, lightId }, index) => {
    const aliases = [serial, longId(serial), lightId, String(index)];
    return aliases.some((alias) => alias.toUpperCase() === name.toUpperCase());
  });
  if (entry) return entry;
  throw new Problem(404, {
    code: "light-not-found",
    cause: `id: there is no light ${quote(name)}.`,
    fix: "See /blink1/id.",
  });
}
