import { elapsedTime, type LightClaim, LOCK_LIGHTS, type PluginContext } from "../../core/mod.ts";
import { type Frame, frameAt, tint } from "./frames.ts";
import { framesOf } from "./patterns.ts";
import type { SignalRequest } from "./schema.ts";

/**
 * Returns the rows that a signal plays on. A row is an ordered list of lights, and each row shows
 * the whole pattern.
 */
export function rowsOf({ lights }: SignalRequest): (readonly string[])[] {
  return lights ? [lights] : [LOCK_LIGHTS, ["rgb"]];
}

/** Returns a signal's frames, built for the length of its first row. */
export function framesOfRequest(request: SignalRequest): Frame[] {
  return framesOf(request.pattern, rowsOf(request)[0].length);
}

/**
 * Plays one signal through its own claim, which is a request to show values on lights. The current
 * frame is calculated from the time since `startedAt`, so a late timer or a pause does not shift
 * the pattern.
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
   * was scheduled. A timer can fire slightly early. Using at least `dueMs` then prevents the old
   * frame from being drawn again.
   */
  #draw(dueMs: number): void {
    const elapsedMs = elapsedTime() - this.#startedAt;
    const { frame, endMs } = frameAt(this.#frames, Math.max(dueMs, Math.floor(elapsedMs)));
    if (endMs < Infinity) this.#timer = this.#ctx.after(endMs - elapsedMs, () => this.#draw(endMs));
    for (const row of this.#rows) {
      this.#claim.setRow(row, (index, count) => {
        // `count` is the number of the row's lights that one device has, which may be fewer than
        // all.
        const isPartialRow = count < row.length;
        return tint(frame.valueOfLight(index, count, isPartialRow), this.#color);
      });
    }
  }
}
