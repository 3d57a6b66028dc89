import type { Light, LightClaim, PluginContext } from "../../core/mod.ts";
import { hexOf, type Line, parsePattern, type Rgb } from "./arguments.ts";
import { BUILT_IN_PATTERNS } from "./built_in_patterns.ts";
import type { Config } from "./config.ts";

export const BLACK: Rgb = [0, 0, 0];
export const WHITE: Rgb = [255, 255, 255];
/** The time between the shades of a fade, and the least that a line of a pattern lasts. */
const STEP_MS = 20;

interface Step {
  color: Rgb;
  fadeMs: number;
  ms: number;
}

/** One of our lights, acting as a blink(1). It lets the light go whenever it comes to rest dark. */
export class Lamp {
  /** What it plays when its watchdog runs out: a blink(1) keeps the last pattern that it was sent. */
  alarm = parsePattern(BUILT_IN_PATTERNS.get("red flash")).lines;
  #ctx: PluginContext<Config>;
  #light: Light;
  #leds: Rgb[] = [BLACK, BLACK];
  #color = BLACK;
  #layer: LightClaim | undefined;
  #timer: Disposable | undefined;
  #watchdog: Disposable | undefined;
  #inPattern = false;

  constructor(ctx: PluginContext<Config>, light: Light) {
    this.#ctx = ctx;
    this.#light = light;
  }

  /** What it shows now. */
  get color(): Rgb {
    return this.#color;
  }

  fade(line: Line): void {
    this.#inPattern = false;
    this.#run([{ color: this.#mix(line), fadeMs: line.ms, ms: line.ms }], 1);
  }

  /** Each line fades in for half of its time, and the last one stays. */
  play(lines: Line[], repeats: number): void {
    this.#inPattern = true;
    const steps = lines.map((line): Step => {
      return { color: this.#mix(line), fadeMs: line.ms / 2, ms: Math.max(STEP_MS, line.ms) };
    });
    this.#run(steps, repeats);
  }

  stopPattern(): void {
    if (this.#inPattern) this.fade({ color: BLACK, ms: 0, ledn: 0 });
  }

  /** Goes dark, and plays its alarm unless this is called again within `ms`, if that is given. */
  tickle(ms?: number): void {
    this.fade({ color: BLACK, ms: 0, ledn: 0 });
    this.#watchdog?.[Symbol.dispose]();
    if (ms) this.#watchdog = this.#ctx.after(ms, () => this.play(this.alarm, Infinity));
  }

  /** One light stands for two LEDs: it shows the one set last, or the other if that is dark. */
  #mix({ color, ledn }: Line): Rgb {
    this.#leds = this.#leds.map((old, index) => ledn === 0 || ledn === index + 1 ? color : old);
    return [color, ...this.#leds].find(isLit) ?? BLACK;
  }

  #run(steps: Step[], repeats: number): void {
    const startedAt = performance.now();
    const lengthMs = steps.reduce((sum, { ms }) => sum + ms, 0);
    const first = this.#color;
    const dims = this.#light.level !== undefined;
    this.#timer?.[Symbol.dispose]();

    const draw = (dueMs: number): void => {
      const elapsedMs = Math.max(dueMs, Math.floor(performance.now() - startedAt));
      if (elapsedMs >= repeats * lengthMs) return this.#rest(steps.at(-1)!.color);
      let intoMs = elapsedMs % lengthMs;
      let index = 0;
      while (intoMs >= steps[index].ms) intoMs -= steps[index++].ms;
      const { color, fadeMs, ms } = steps[index];
      const from = elapsedMs < steps[0].ms ? first : steps.at(index - 1)!.color;
      const fading = dims && intoMs < fadeMs;
      const nextMs = elapsedMs + Math.min(ms - intoMs, fading ? STEP_MS : Infinity);
      this.#timer = this.#ctx.after(startedAt + nextMs - performance.now(), () => draw(nextMs));
      this.#show(fading ? blend(from, color, Math.min(1, (intoMs + STEP_MS) / fadeMs)) : color);
    };
    draw(0);
  }

  #show(color: Rgb): void {
    this.#color = color;
    this.#layer ??= this.#ctx.lights.claim({ priority: this.#ctx.config.priority });
    this.#layer.set(this.#light.id, this.#light.color ? hexOf(color) : Math.max(...color) / 255);
  }

  #rest(color: Rgb): void {
    this.#inPattern = false;
    if (isLit(color)) return this.#show(color);
    this.#color = color;
    this.#layer?.[Symbol.dispose]();
    this.#layer = undefined;
  }
}

function isLit(color: Rgb): boolean {
  return color.some(Boolean);
}

function blend(from: Rgb, to: Rgb, share: number): Rgb {
  return from.map((start, channel) => Math.round(start + (to[channel] - start) * share));
}
