import type { LightState } from "../../core/mod.ts";

/** The channels, of red, green and blue, that each of the kernel's colours is made of. */
const PARTS: Record<string, number[] | undefined> = {
  red: [0],
  green: [1],
  lime: [1],
  blue: [2],
  amber: [0, 1],
  orange: [0, 1],
  yellow: [0, 1],
  cyan: [1, 2],
  pink: [0, 2],
  purple: [0, 2],
  violet: [0, 2],
  white: [0, 1, 2],
};
export const PRIMARIES: readonly string[] = ["red", "green", "blue"];

/** How bright, from 0 to 1, LEDs of these `colors` must be to come near `state`. */
export function mix(
  { color = "#000000", level = 0 }: LightState,
  colors: readonly string[],
): number[] {
  const rgb = Array.from(Uint8Array.fromHex(color.slice(1)), (channel) => level * channel / 255);
  const hasPrimaries = PRIMARIES.every((color) => colors.includes(color));
  const parts = colors.map((color) =>
    hasPrimaries && !PRIMARIES.includes(color) ? undefined : PARTS[color]
  );
  const shares = parts.map((part) => part ? Math.min(...part.map((channel) => rgb[channel])) : 0);
  // The wrong colour is better than a signal that nobody sees.
  return shares.some(Boolean) ? shares : parts.map((part) => part ? Math.max(...rgb) : 0);
}

/** What LEDs of these `colors` show together, when each is as bright as its share. */
export function unmix(shares: number[], colors: readonly string[]): LightState {
  const rgb = [0, 1, 2].map((channel) =>
    Math.max(0, ...shares.filter((_, at) => PARTS[colors[at]]?.includes(channel)))
  );
  const level = Math.max(...rgb);
  const bytes = Uint8Array.from(rgb, (channel) => level && Math.round(255 * channel / level));
  return { on: level > 0, level, color: `#${bytes.toHex()}` };
}

/** Shares as whole steps. Those that make the colour are never rounded to dark. */
export function stepsOf(shares: number[], maxima: number[]): number[] {
  const peak = Math.max(...shares);
  return shares.map((share, at) =>
    Math.max(Number(share > peak / 2), Math.round(share * maxima[at]))
  );
}
