import type { LightState } from "../../core/mod.ts";

/** Red, green and blue, each from 0 to 1. */
export type Rgb = number[];

/** The colour of `state`, at its level. */
export function rgbOf({ color = "#000000", level = 0 }: LightState): Rgb {
  return Array.from(Uint8Array.fromHex(color.slice(1)), (channel) => level * channel / 255);
}
