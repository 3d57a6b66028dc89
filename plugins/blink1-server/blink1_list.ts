import { type PluginContext, Problem, quote, VIRTUAL } from "../../core/mod.ts";
import { Lamp } from "./lamp.ts";
import type { Config } from "./config.ts";

/** A serial number as the `blink1_id` of an answer. */
export function longId(serial: string): string {
  return `${serial}00000000`;
}

/** The configured lights that are plugged in, under the numbers by which scripts know them. */
export class Lamps {
  #ctx: PluginContext<Config>;
  #lamps = new Map<string, Lamp>();

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
  }

  /** Real lights come first. A blink(1) has its own serial number, and any other its index. */
  list(): { serial: string; light: string; lamp: Lamp }[] {
    const { config, lights, devices } = this.#ctx;
    const present = lights.list();
    const chosen = config.lights
      .flatMap((name) => {
        const reached = lights.reach([name]);
        return present.filter(({ id }) =>
          id === name || id.endsWith(`/${name}`) || reached.includes(id)
        );
      });
    const isVirtual = ({ id }: { id: string }): number => Number(id.startsWith(`${VIRTUAL}/`));
    return [...new Set(chosen)].sort((a, b) => isVirtual(a) - isVirtual(b)).map((light, index) => {
      if (!this.#lamps.has(light.id)) this.#lamps.set(light.id, new Lamp(this.#ctx, light));
      const own = devices.get(light.id.split("/")[0])?.details?.serial ?? "";
      const serial = light.color && /^[0-9a-f]{8}$/i.test(own)
        ? own
        : index.toString(16).padStart(8, "0");
      return { serial: serial.toUpperCase(), light: light.id, lamp: this.#lamps.get(light.id)! };
    });
  }

  /** The lamps that `id` names by index, serial number or light id; without an id, all. */
  select(id: string | undefined): Lamp[] {
    const all = this.list();
    return id?.split(/\s*,\s*|\s+/).map((name) => {
      const found = all.find(({ serial, light }, index) =>
        [serial, longId(serial), light, String(index)]
          .some((known) => known.toUpperCase() === name.toUpperCase())
      );
      if (found) return found.lamp;
      throw new Problem(404, `id: there is no light ${quote(name)}. See /blink1/id.`);
    }) ?? all.map(({ lamp }) => lamp);
  }
}
