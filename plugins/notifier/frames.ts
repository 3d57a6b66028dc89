import type { LightValue } from "../../core/mod.ts";

/** One step of an animation. A light that is asked for no colour takes the signal's. */
export interface Frame {
  ms: number;
  /**
   * What light number `index` shows in a row of `count`. A lone light is a row of one. A row that is
   * `shortened` is what a keyboard has of its lock lights, which cannot dim.
   */
  show(index: number, count: number, shortened?: boolean): LightValue;
}

/** A frame in which every light shows the same. */
export function hold(value: LightValue, ms = Infinity): Frame {
  return { ms, show: () => value };
}

/** Frames that are lit and dark by turns, for these lengths of time. */
export function flashes(durations: number[]): Frame[] {
  return durations.map((ms, index) => hold(index % 2 === 0, ms));
}

/** How long the frames take to play once. */
export function lengthOf(frames: readonly Frame[]): number {
  return frames.reduce((sum, { ms }) => sum + ms, 0);
}

/** The frame that shows after `elapsedMs` of looping, and the elapsed time at which it ends. */
export function frameAt(
  frames: readonly Frame[],
  elapsedMs: number,
): { frame: Frame; endMs: number } {
  if (frames.length === 1) return { frame: frames[0], endMs: Infinity };
  let endMs = elapsedMs - elapsedMs % lengthOf(frames);
  const frame = frames.find(({ ms }) => (endMs += ms) > elapsedMs) ?? frames[0];
  return { frame, endMs };
}

/** `value` in the signal's colour, unless it has a colour of its own. */
export function tint(value: LightValue, color: string | undefined): LightValue {
  if (color === undefined || !value) return value;
  if (value === true) return color;
  return typeof value === "number" ? { on: true, level: value, color } : value;
}
