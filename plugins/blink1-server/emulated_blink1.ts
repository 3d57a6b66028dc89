import type { Light, LightClaim, PluginContext } from "../../core/mod.ts";
import { parsePattern, type PatternLine } from "./arguments.ts";
import { BUILT_IN_PATTERNS } from "./built_in_patterns.ts";
import { BLACK, blend, formatColor, isLit, type Rgb } from "./color.ts";
import type { Config } from "./config.ts";

/**
 * The time between two colour updates during a fade. It is also the minimum duration of a line,
 * which is blink(1)'s word for one step of a pattern.
 */
const FRAME_MS = 20;
const OFF: PatternLine = { color: BLACK, ms: 0, ledn: 0 };

/**
 * One colour of an animation. It lasts for `ms`, and fades in during the first `fadeMs` of that.
 */
interface AnimationStep {
  color: Rgb;
  fadeMs: number;
  ms: number;
}

/**
 * Makes one of our lights behave like a blink(1). The light is claimed while it is lit or animated,
 * and released whenever an animation ends on black.
 */
export class EmulatedBlink1 {
  /** The pattern that plays when a `tickle` times out. A real blink(1) stores its last pattern. */
  storedPattern = parsePattern(BUILT_IN_PATTERNS.get("red flash")).lines;
  #ctx: PluginContext<Config>;
  #light: Light;
  /** The colours of the two LEDs that a real blink(1) has. */
  #ledColors: Rgb[] = [BLACK, BLACK];
  #color = BLACK;
  #claim: LightClaim | undefined;
  #frameTimer: Disposable | undefined;
  #tickleTimer: Disposable | undefined;
  #isPlayingPattern = false;

  constructor(ctx: PluginContext<Config>, light: Light) {
    this.#ctx = ctx;
    this.#light = light;
  }

  /** The colour at this moment, which may be in the middle of a fade. */
  get color(): Rgb {
    return this.#color;
  }

  /** Fades to the line's colour over the line's whole time, and keeps that colour. */
  fade(line: PatternLine): void {
    this.#isPlayingPattern = false;
    this.#animate([{ color: this.#applyToLeds(line), fadeMs: line.ms, ms: line.ms }], 1);
  }

  /** Plays a pattern. Each line fades in for half of its time, and the last colour remains. */
  play(lines: PatternLine[], repeats: number): void {
    this.#isPlayingPattern = true;
    const steps = lines.map((line): AnimationStep => ({
      color: this.#applyToLeds(line),
      fadeMs: line.ms / 2,
      ms: Math.max(FRAME_MS, line.ms),
    }));
    this.#animate(steps, repeats);
  }

  /** Turns the light off if a pattern is playing. A steady colour remains. */
  stopPattern(): void {
    if (this.#isPlayingPattern) this.fade(OFF);
  }

  /**
   * The protocol's "server tickle", with which a script shows that it is still alive. Turns the
   * light off, and plays `storedPattern` endlessly unless this method is called again within
   * `timeoutMs`. Without `timeoutMs`, the previous timeout is cancelled and no new timeout starts.
   */
  tickle(timeoutMs?: number): void {
    this.fade(OFF);
    this.#tickleTimer?.[Symbol.dispose]();
    if (!timeoutMs) return;
    this.#tickleTimer = this.#ctx.after(timeoutMs, () => this.play(this.storedPattern, Infinity));
  }

  /**
   * Sets one or both LEDs, and returns the colour for our single light. That is the new colour, or
   * the other LED's colour if the new one is black.
   */
  #applyToLeds({ color, ledn }: PatternLine): Rgb {
    this.#ledColors = this.#ledColors.map((oldColor, index) => {
      const isSelected = ledn === 0 || ledn === index + 1;
      return isSelected ? color : oldColor;
    });
    return [color, ...this.#ledColors].find(isLit) ?? BLACK;
  }

  /**
   * Replaces the current animation. Frames are computed from the clock, so late timers cause no
   * drift.
   */
  #animate(steps: AnimationStep[], repeats: number): void {
    const startedAt = performance.now();
    const cycleMs = steps.reduce((sum, { ms }) => sum + ms, 0);
    const initialColor = this.#color;
    const isDimmable = this.#light.level !== undefined;
    this.#frameTimer?.[Symbol.dispose]();

    const drawFrame = (scheduledMs: number): void => {
      // A timer that fires slightly early still draws the frame that it was scheduled for.
      const elapsedMs = Math.max(scheduledMs, Math.floor(performance.now() - startedAt));
      if (elapsedMs >= repeats * cycleMs) return this.#finish(steps.at(-1)!.color);

      const { index, offsetMs } = findStep(steps, elapsedMs % cycleMs);
      const { color, fadeMs, ms } = steps[index];
      const isFading = isDimmable && offsetMs < fadeMs;
      const nextMs = elapsedMs + Math.min(ms - offsetMs, isFading ? FRAME_MS : Infinity);
      const delayMs = startedAt + nextMs - performance.now();
      this.#frameTimer = this.#ctx.after(delayMs, () => drawFrame(nextMs));

      if (!isFading) return this.#show(color);
      // The very first step fades from the initial colour. In later cycles, the first step fades
      // from the last step, which is at index −1.
      const previousColor = elapsedMs < steps[0].ms ? initialColor : steps.at(index - 1)!.color;
      this.#show(blend(previousColor, color, Math.min(1, (offsetMs + FRAME_MS) / fadeMs)));
    };
    drawFrame(0);
  }

  #show(color: Rgb): void {
    this.#color = color;
    this.#claim ??= this.#ctx.lights.claim({ priority: this.#ctx.config.priority });
    // A light without colour gets the level of the brightest channel.
    const value = this.#light.color ? formatColor(color) : Math.max(...color) / 255;
    this.#claim.set(this.#light.id, value);
  }

  #finish(lastColor: Rgb): void {
    this.#isPlayingPattern = false;
    if (isLit(lastColor)) return this.#show(lastColor);
    this.#color = lastColor;
    this.#claim?.[Symbol.dispose]();
    this.#claim = undefined;
  }
}

/** Returns the step that is playing at `timeMs` within one cycle, and the time since it began. */
function findStep(steps: AnimationStep[], timeMs: number): { index: number; offsetMs: number } {
  let index = 0;
  let offsetMs = timeMs;
  while (offsetMs >= steps[index].ms) {
    offsetMs -= steps[index].ms;
    index++;
  }
  return { index, offsetMs };
}
