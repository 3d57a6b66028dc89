import { elapsedTime, type LightClaim, LOCK_LIGHTS, type PluginContext } from "../../core/mod.ts";
import { type Frame, frameAt, tint } from "./frames.ts";
import { framesOf } from "./patterns.ts";
import type { SignalRequest } from "./schema.ts";

/** The rows of lights along which a signal plays. */
export function rowsOf({ lights }: SignalRequest): (readonly string[])[] {
  return lights ? [lights] : [LOCK_LIGHTS, ["rgb"]];
}

/** The frames that a signal plays. */
export function framesFor(request: SignalRequest): Frame[] {
  return framesOf(request.pattern, rowsOf(request)[0].length);
}

/** Plays one signal on a layer of its own. Frames follow from the time since `startedAt`. */
export class Player implements Disposable {
  /** The ids and bare names of the lights that it takes. */
  readonly lights: readonly string[];
  #ctx: PluginContext;
  #rows: (readonly string[])[];
  #frames: Frame[];
  #color: string | undefined;
  #startedAt: number;
  #layer: LightClaim;
  #timer: Disposable | undefined;
  #playing = false;

  constructor(ctx: PluginContext, request: SignalRequest, startedAt: number) {
    this.#ctx = ctx;
    this.#rows = rowsOf(request);
    this.#frames = framesFor(request);
    this.#color = request.color;
    this.#startedAt = startedAt;
    this.#layer = ctx.lights.claim({ priority: request.priority });
    this.lights = this.#rows.flat();
  }

  get playing(): boolean {
    return this.#playing;
  }

  /** A player that is not playing keeps its layer and needs no timer. */
  set playing(playing: boolean) {
    if (playing === this.#playing) return;
    this.#playing = playing;
    if (playing) this.#draw(0);
    else this.#timer?.[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.playing = false;
    this.#layer[Symbol.dispose]();
  }

  /** `dueMs` keeps a timer that fires a little early from showing the old frame again. */
  #draw(dueMs: number): void {
    const elapsedMs = elapsedTime() - this.#startedAt;
    const { frame, endMs } = frameAt(this.#frames, Math.max(dueMs, Math.floor(elapsedMs)));
    if (endMs < Infinity) this.#timer = this.#ctx.after(endMs - elapsedMs, () => this.#draw(endMs));
    for (const row of this.#rows) {
      this.#layer.setRow(
        row,
        (index, count) => tint(frame.show(index, count, count < row.length), this.#color),
      );
    }
  }
}
