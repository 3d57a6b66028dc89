import { type LightClaim, messageOf, type PluginContext, quote } from "../../core/mod.ts";
import type { Config, Reading } from "./api.ts";
import { disk } from "./disk.ts";
import { Needle } from "./needle.ts";
import { clamp, colorAt, scaleOf } from "./scale.ts";
import { numberAt, type Sampler, sampler } from "./sources.ts";

const FRAME_MS = 40;
/** Each change of a light is an event and a write to a device, so it dims in few steps. */
const LEVELS = 8;

/** Feeds the configured source to a needle, and shows the needle as a bar of lights. */
export class Meter {
  #ctx: PluginContext<Config>;
  #layer: LightClaim;
  #needle: Needle;
  #value: number | null = null;
  #frames: Disposable | undefined;
  #complaint: string | undefined;

  constructor(ctx: PluginContext<Config>) {
    const { config } = ctx;
    this.#ctx = ctx;
    this.#layer = ctx.lights.claim({ priority: 5 });
    this.#needle = new Needle({ ...config, frameMs: FRAME_MS });
    this.#show();
    ctx.on("device.*", () => this.#show());
    if (config.source === "event") this.#listen();
    else if (config.source === "disk") this.#poll(disk(config.path));
    else this.#poll(sampler(config.source, config.interface));
  }

  get reading(): Reading {
    const { unit, min, max } = scaleOf(this.#ctx.config);
    const moving = this.#frames !== undefined;
    return { value: this.#value, unit, min, max, needle: this.#needle.position, moving };
  }

  #listen(): void {
    const { event: type, field = "" } = this.#ctx.config;
    this.#ctx.on(type, (event) => {
      // The reading can be fetched, so a private device's reports must not move it.
      const value = numberAt(this.#ctx.makePublic(event).payload, field);
      if (value !== undefined) this.#measure(value);
      else if (this.#value === null) {
        const where = field === "" ? "as its payload" : `at ${quote(field)}`;
        this.#complain(`The event ${type} had no number ${where}. Set "field" to where it is.`);
      }
    });
  }

  #poll(sample: Sampler): void {
    const take = async (): Promise<void> => {
      try {
        const value = await sample();
        if (Number.isFinite(value)) this.#measure(value!);
      } catch (error) {
        this.#measure(null, messageOf(error));
      }
    };
    take();
    this.#ctx.every(this.#ctx.config.intervalMs, take);
  }

  #measure(value: number | null, complaint?: string): void {
    if (this.#ctx.signal.aborted) return;
    const { min, max } = scaleOf(this.#ctx.config);
    this.#value = value;
    this.#complain(complaint);
    this.#needle.aim(value === null ? 0 : clamp((value - min) / (max - min)));
    if (this.#needle.resting) return;
    this.#frames ??= this.#ctx.every(FRAME_MS, () => {
      this.#needle.swing();
      this.#show();
      if (!this.#needle.resting) return;
      this.#frames?.[Symbol.dispose]();
      this.#frames = undefined;
    });
  }

  #complain(complaint: string | undefined): void {
    if (complaint !== this.#complaint) this.#ctx.notice(this.#complaint = complaint);
  }

  #show(): void {
    const { lights, source } = this.#ctx.config;
    const binary = new Set(
      this.#ctx.lights.list().filter(({ level }) => level === undefined)
        .flatMap(({ id }) => [id, id.split("/")[1]]),
    );
    const { position } = this.#needle;
    this.#layer.setRow(lights, (index, count) => {
      const fill = clamp(position * count - index);
      const level = binary.has(lights[index])
        ? Math.round(fill)
        : Math.round(fill * LEVELS) / LEVELS;
      return { on: level > 0, level, color: colorAt((index + level) / count, source) };
    });
  }
}
