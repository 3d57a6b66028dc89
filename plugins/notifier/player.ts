import { elapsedTime, type LightClaim, LOCK_LIGHTS, type PluginContext } from "../../core/mod.ts";
import { type Frame, frameAt, tint } from "./frames.ts";
import { framesOf } from "./patterns.ts";
import type { SignalRequest } from "./schema.ts";

/** Returns the rows of lights that a signal plays on. Each row shows the whole pattern. */
export function rowsOf({ lights }: SignalRequest): (readonly string[])[] {
  return lights ? [lights] : [LOCK_LIGHTS, ["rgb"]];
}

/** Returns a signal's frames, built for the length of its first row. */
export function framesOfRequest(request: SignalRequest): Frame[] {
  return framesOf(request.pattern, rowsOf(request)[0].length);
}

/**
 * Plays one signal on its own claim. The current frame is calculated from the time since
 * `startedAt`, so a late timer or a pause does not shift the pattern.
 */
export class Player implements Disposable {
  /** The lights that the signal uses, each as an id or as a name such as `scroll`. */
  readonly lights: readonly string[];
  #ctx: PluginContext;
  #rows: (readonly string[])[];
  #frames: Frame[];
  #color: string | undefined;
  #startedAt: number;
  #claim: LightClaim;
  #timer: Disposable | undefined;
  #playing = false;

  constructor(ctx: PluginContext, request: SignalRequest, startedAt: number) {
    this.#ctx = ctx;
    this.#rows = rowsOf(request);
    this.#frames = framesOfRequest(request);
    this.#color = request.color;
    this.#startedAt = startedAt;
    this.#claim = ctx.lights.claim({ priority: request.priority });
    this.lights = this.#rows.flat();
  }

  get playing(): boolean {
    return this.#playing;
  }

  /** A paused player keeps its claim, but stops its timer. */
  set playing(playing: boolean) {
    if (playing === this.#playing) return;
    this.#playing = playing;
    if (playing) this.#draw(0);
    else this.#timer?.[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.playing = false;
    this.#claim[Symbol.dispose]();
  }

  /**
   * Draws the current frame and schedules the next. `dueMs` is the elapsed time for which this call
   * was scheduled. It keeps a timer that fires slightly early from drawing the old frame again.
   */
  #draw(dueMs: number): void {
    const elapsedMs = elapsedTime() - this.#startedAt;
    const { frame, endMs } = frameAt(this.#frames, Math.max(dueMs, Math.floor(elapsedMs)));
    if (endMs < Infinity) this.#timer = this.#ctx.after(endMs - elapsedMs, () => this.#draw(endMs));
    for (const row of this.#rows) {
      this.#claim.setRow(row, (index, count) => {
        const isPartialRow = count < row.length;
        return tint(frame.show(index, count, isPartialRow), this.#color);
      });
    }
  }
}
