/** Red, green and blue, each from 0 to 255. */
export type Rgb = readonly number[];

export const BLACK: Rgb = [0, 0, 0];
export const WHITE: Rgb = [255, 255, 255];

/** Formats a colour as `#rrggbb`. */
export function formatColor(color: Rgb): string {
  return `#${Uint8Array.from(color).toHex()}`;
}

/** Whether a colour is anything other than black. */
export function isLit(color: Rgb): boolean {
  return color.some((channel) => channel !== 0);
}

/** Scales a colour to a brightness from 1 to 255. A brightness of 0 leaves it unchanged. */
export function dim(color: Rgb, brightness: number): Rgb {
  if (brightness === 0) return color;
  return color.map((channel) => Math.floor(channel * brightness / 256));
}

/** Returns the colour that is `fraction` of the way between two colours. */
export function blend(from: Rgb, to: Rgb, fraction: number): Rgb {
  return from.map((start, channel) => Math.round(start + (to[channel] - start) * fraction));
}
