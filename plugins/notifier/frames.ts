import type { LightValue } from "../../core/mod.ts";

/** One step of a pattern. A pattern plays along a row, which is an ordered list of lights. */
export interface Frame {
  /** How long the frame shows. */
  ms: number;
  /**
   * Returns the value of the light at `index` in a row of `count` lights. A value without a colour
   * gets the signal's colour. `isPartialRow` is true if the device has only some of the row's
   * lights, as on a keyboard with only a Caps Lock light. The lights of a partial row cannot dim.
   */
  valueOfLight(index: number, count: number, isPartialRow?: boolean): LightValue;
}

/** Returns a frame in which every light has the same value. */
export function uniformFrame(value: LightValue, ms = Infinity): Frame {
  return { ms, valueOfLight: () => value };
}

/** Returns frames that alternate between on and off, starting with on. */
export function onOffFrames(durationsMs: number[]): Frame[] {
  return durationsMs.map((ms, index) => uniformFrame(index % 2 === 0, ms));
}

/** Returns how many milliseconds the frames take to play once. */
export function durationOf(frames: readonly Frame[]): number {
  return frames.reduce((sum, { ms }) => sum + ms, 0);
}

/** Returns the frame that shows after `elapsedMs` of looping, and the elapsed time at its end. */
export function frameAt(
  frames: readonly Frame[],
  elapsedMs: number,
): { frame: Frame; endMs: number } {
  if (frames.length === 1) return { frame: frames[0], endMs: Infinity };
  const loopStartMs = elapsedMs - (elapsedMs % durationOf(frames));
  let endMs = loopStartMs;
  for (const frame of frames) {
    endMs += frame.ms;
    if (endMs > elapsedMs) return { frame, endMs };
  }
  return { frame: frames[0], endMs };
}

/** Applies the signal's colour to `value`, unless the value is off or has its own colour. */
export function tint(value: LightValue, color: string | undefined): LightValue {
  if (color === undefined || !value) return value;
  if (value === true) return color;
  return typeof value === "number" ? { on: true, level: value, color } : value;
}
