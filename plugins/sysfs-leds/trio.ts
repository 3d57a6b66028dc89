/** A red, a green and a blue LED go by their common name, with `rgb` for the colour. @module */

import { PRIMARIES } from "./color.ts";

/** The three LEDs that `name` would stand for: `rgb:status` for `red:status` and so on. */
export function channelsOf(name: string): string[] {
  return PRIMARIES.flatMap((color) => replaceWord(name, "rgb", color) ?? []);
}

/** The trios among `names`. An LED of the same name comes before a trio. */
export function triosIn(names: string[]): string[] {
  return names.flatMap((name) => replaceWord(name, "red", "rgb") ?? []).filter((trio) =>
    !names.includes(trio) && channelsOf(trio).every((channel) => names.includes(channel))
  );
}

/** Replaces the last `word` in `name`, if there is one. */
function replaceWord(name: string, word: string, other: string): string | undefined {
  const match = new RegExp(`^(.*)(?<![a-z])${word}(?![a-z])(.*)$`).exec(name);
  return match ? match[1] + other + match[2] : undefined;
}
