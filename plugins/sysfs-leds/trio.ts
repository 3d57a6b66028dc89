/**
 * A "trio" is a red, a green and a blue LED that are used together as one colour light. The three
 * LEDs are its "channels". The trio has their common name, with `rgb` in place of the colour. For
 * example, `rgb:status` stands for `red:status`, `green:status` and `blue:status`.
 *
 * @module
 */

import { PRIMARIES } from "./color.ts";

/** Returns the names of a trio's channels, or an empty array if `name` does not contain `rgb`. */
export function channelsOf(name: string): string[] {
  const channels = PRIMARIES.map((color) => replaceLastWord(name, "rgb", color));
  return channels.filter((channel) => channel !== undefined);
}

/** Returns the names of the complete trios, except any whose name belongs to a real LED. */
export function findTrios(ledNames: string[]): string[] {
  const exists = (name: string): boolean => ledNames.includes(name);
  const candidates = ledNames
    .map((name) => replaceLastWord(name, "red", "rgb"))
    .filter((trio) => trio !== undefined);
  return candidates.filter((trio) => !exists(trio) && channelsOf(trio).every(exists));
}

/**
 * Replaces the last occurrence of `word` as a whole word. For example, `red` is found in
 * `red:status`, but not in `infrared`. Returns undefined if there is none.
 */
function replaceLastWord(name: string, word: string, replacement: string): string | undefined {
  const match = new RegExp(`^(.*)(?<![a-z])${word}(?![a-z])(.*)$`).exec(name);
  if (!match) return undefined;
  const [, before, after] = match;
  return before + replacement + after;
}
