import type { LightState } from "../../core/mod.ts";

/** Red, green and blue, each from 0 to 1. */
export type Rgb = number[];

/** Returns the colour of a light, dimmed to its level. */
export function rgbOf({ color = "#000000", level = 0 }: LightState): Rgb {
  return Array.from(Uint8Array.fromHex(color.slice(1)), (channel) => level * channel / 255);
}

/** Converts a colour to hue, saturation and value, each from 0 to 255. */
export function hsvOf(rgb: Rgb): number[] {
  const value = Math.max(...rgb);
  const chroma = value - Math.min(...rgb);
  if (chroma === 0) return [0, 0, Math.round(255 * value)];

  // On a colour wheel of six sectors, red is at 0, green at 2 and blue at 4.
  const strongest = rgb.indexOf(value);
  const next = rgb[(strongest + 1) % 3];
  const previous = rgb[(strongest + 2) % 3];
  const sector = 2 * strongest + (next - previous) / chroma;
  const hue = ((sector + 6) % 6) / 6;
  return [hue, chroma / value, value].map((fraction) => Math.round(255 * fraction));
}
