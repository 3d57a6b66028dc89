/**
 * Converts between the colour of a light and the levels of the LEDs that show it. A "level" is a
 * fraction from 0 to 1. A "brightness" is the integer that sysfs uses, from 0 to the LED's maximum.
 *
 * @module
 */

import type { LightState } from "../../core/mod.ts";

// Indexes into an RGB triple.
const RED = 0;
const GREEN = 1;
const BLUE = 2;

/** The RGB components of each LED colour that the kernel names. */
const COMPONENTS: Record<string, number[] | undefined> = {
  red: [RED],
  green: [GREEN],
  lime: [GREEN],
  blue: [BLUE],
  amber: [RED, GREEN],
  orange: [RED, GREEN],
  yellow: [RED, GREEN],
  cyan: [GREEN, BLUE],
  pink: [RED, BLUE],
  purple: [RED, BLUE],
  violet: [RED, BLUE],
  white: [RED, GREEN, BLUE],
};

export const PRIMARIES: readonly string[] = ["red", "green", "blue"];

/** Returns the level for each of the `ledColors`, so that the LEDs together approximate `state`. */
export function levelsFor(state: LightState, ledColors: readonly string[]): number[] {
  const { color = "#000000", level = 0 } = state;
  const rgb = Array.from(Uint8Array.fromHex(color.slice(1)), (byte) => level * byte / 255);

  // Red, green and blue can mix any colour, so further LEDs beside those three stay off.
  const hasAllPrimaries = PRIMARIES.every((primary) => ledColors.includes(primary));
  const componentsByLed = ledColors.map((ledColor) => {
    const isRedundant = hasAllPrimaries && !PRIMARIES.includes(ledColor);
    return isRedundant ? undefined : COMPONENTS[ledColor];
  });

  // An LED is only as bright as its weakest component, so an amber LED stays off for pure red.
  const levels = componentsByLed.map((components) =>
    components ? Math.min(...components.map((component) => rgb[component])) : 0
  );
  if (levels.some((ledLevel) => ledLevel > 0)) return levels;
  // The LEDs may be unable to show this colour. A wrong colour is better than an invisible signal.
  return componentsByLed.map((components) => components ? Math.max(...rgb) : 0);
}

/** Returns the state that LEDs of the given colours show together at the given levels. */
export function combinedStateOf(levels: number[], ledColors: readonly string[]): LightState {
  const rgb = [RED, GREEN, BLUE].map((component) => {
    const contributions = levels.filter((_, led) =>
      COMPONENTS[ledColors[led]]?.includes(component)
    );
    return Math.max(0, ...contributions);
  });
  const level = Math.max(...rgb);
  const bytes = Uint8Array.from(rgb, (value) => level > 0 ? Math.round(255 * value / level) : 0);
  return { on: level > 0, level, color: `#${bytes.toHex()}` };
}

/**
 * Scales each level to an integer from 0 to that LED's maximum. A level above half of the highest
 * level is never rounded down to 0, so that a dim colour stays visible.
 */
export function toBrightnesses(levels: number[], maxBrightnesses: number[]): number[] {
  const highest = Math.max(...levels);
  return levels.map((level, led) => {
    const minimum = level > highest / 2 ? 1 : 0;
    return Math.max(minimum, Math.round(level * maxBrightnesses[led]));
  });
}
