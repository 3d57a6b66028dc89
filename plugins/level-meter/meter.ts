import { type LightClaim, messageOf, type PluginContext, quote } from "../../core/mod.ts";
import type { Config, MeterReading } from "./api.ts";
import { diskSampler } from "./disk.ts";
import { Needle } from "./needle.ts";
import { clampFraction, colorAt, scaleOf } from "./scale.ts";
import { createSampler, numberAt, type Sampler } from "./sources.ts";

const FRAME_MS = 40;
/** The priority is low, so that signals show above the bar. */
const CLAIM_PRIORITY = 5;
/**
 * Each change of brightness costs an event and a write to a device, so a light has only a few
 * levels of brightness.
 */
const BRIGHTNESS_STEPS = 8;

/**
 * Moves a simulated needle to each value from the source, and shows the needle as a bar of lights.
 */
export class Meter {
  #ctx: PluginContext<Config>;
  #claim: LightClaim;
  #needle: Needle;
  #value: number | null = null;
  /** Runs only while the needle is moving. */
  #frameTimer: Disposable | undefined;
  #notice: string | undefined;

  constructor(ctx: PluginContext<Config>) {
    const { config } = ctx;
    this.#ctx = ctx;
    this.#claim = ctx.lights.claim({ priority: CLAIM_PRIORITY });
    this.#needle = new Needle({ ...config, frameMs: FRAME_MS });
    this.#drawBar();
    ctx.on("device.*", () => this.#drawBar());
    if (config.source === "event") this.#listenForEvents();
    else if (config.source === "disk") this.#poll(diskSampler(config.path));
    else this.#poll(createSampler(config.source, config.interface));
  }

  get reading(): MeterReading {
    const { unit, min, max } = scaleOf(this.#ctx.config);
    const moving = this.#frameTimer !== undefined;
    return { value: this.#value, unit, min, max, needle: this.#needle.position, moving };
  }

  #listenForEvents(): void {
    const { event: type, field = "" } = this.#ctx.config;
    this.#ctx.on(type, (event) => {
      // The API exposes the reading, so it must not be taken from a private device's data.
      const value = numberAt(this.#ctx.makePublic(event).payload, field);
      if (value !== undefined) {
        this.#setValue(value);
      } else if (this.#value === null) {
        const where = field === "" ? "as its payload" : `at ${quote(field)}`;
        const fix = 'Set "field" to the path of the number.';
        this.#setNotice(`The event ${type} had no number ${where}. ${fix}`);
      }
    });
  }

  #poll(sample: Sampler): void {
    const measure = async (): Promise<void> => {
      try {
        const value = await sample();
        if (value !== undefined && Number.isFinite(value)) this.#setValue(value);
      } catch (error) {
        this.#setValue(null, messageOf(error));
      }
    };
    measure();
    this.#ctx.every(this.#ctx.config.intervalMs, measure);
  }

  /** Sends the needle toward `value`. Null empties the bar, and `notice` then explains why. */
  #setValue(value: number | null, notice?: string): void {
    if (this.#ctx.signal.aborted) return;
    const { min, max } = scaleOf(this.#ctx.config);
    this.#value = value;
    this.#setNotice(notice);
    this.#needle.setTarget(value === null ? 0 : clampFraction((value - min) / (max - min)));
    if (this.#needle.isAtRest) return;
    this.#frameTimer ??= this.#ctx.every(FRAME_MS, () => this.#runFrame());
  }

  #runFrame(): void {
    this.#needle.advanceFrame();
    this.#drawBar();
    if (!this.#needle.isAtRest) return;
    this.#frameTimer?.[Symbol.dispose]();
    this.#frameTimer = undefined;
  }

  #setNotice(notice: string | undefined): void {
    if (notice === this.#notice) return;
    this.#notice = notice;
    this.#ctx.notice(notice);
  }

  #drawBar(): void {
    const { lights, source } = this.#ctx.config;
    // These lights cannot dim. The config can name a light by its id (`pad/num`) or by its name
    // alone (`num`), so the set has both.
    const onOffLights = new Set(
      this.#ctx.lights.list()
        .filter(({ level }) => level === undefined)
        .flatMap(({ id }) => [id, id.split("/")[1]]),
    );
    const { position } = this.#needle;
    this.#claim.setRow(lights, (index, count) => {
      // How much of this light's part of the bar is filled.
      const fill = clampFraction(position * count - index);
      const steps = onOffLights.has(lights[index]) ? 1 : BRIGHTNESS_STEPS;
      const level = Math.round(fill * steps) / steps;
      return { on: level > 0, level, color: colorAt((index + level) / count, source) };
    });
  }
}
