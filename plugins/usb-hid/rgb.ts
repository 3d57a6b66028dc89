import type { LightState } from "../../core/mod.ts";

/** Red, green and blue, each from 0 to 1. */
export type Rgb = number[];

/** The colour of `state`, at its level. */
export function rgbOf({ color = "#000000", level = 0 }: LightState): Rgb {
  return Array.from(Uint8Array.fromHex(color.slice(1)), (channel) => level * channel / 255);
}

/** Hue, saturation and value, each from 0 to 255. */
export function hsvOf(rgb: Rgb): number[] {
  const value = Math.max(...rgb);
  const spread = value - Math.min(...rgb);
  const top = rgb.indexOf(value);
  const sixths = spread && 2 * top + (rgb[(top + 1) % 3] - rgb[(top + 2) % 3]) / spread;
  return [(sixths + 6) % 6 / 6, spread && spread / value, value].map((x) => Math.round(255 * x));
}
