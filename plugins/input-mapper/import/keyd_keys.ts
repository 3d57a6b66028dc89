/**
 * Converts keyd's key names, key combinations and macros.
 *
 * @module
 */

import { linuxKeyOf, quote } from "../../../core/mod.ts";
import { MAX_EFFECTS } from "../config.ts";
import { type Effect, MAX_TEXT_LENGTH } from "../effects/schema.ts";
import { findName, isCharacter, isModifier } from "../bindings/key_names.ts";
import { Layout } from "../layout/layout.ts";
import { MAX_STEPS } from "../bindings/parse_input.ts";
import { skipLine } from "./draft.ts";

/** The modifier that each letter stands for, as in `C-x` and `[nav:C]`. */
export const MODIFIER_BY_LETTER: ReadonlyMap<string, string> = new Map(Object.entries({
  C: "ControlLeft",
  M: "MetaLeft",
  A: "AltLeft",
  S: "ShiftLeft",
  G: "AltRight",
}));

/** The keys that keyd does not call by their Linux names. */
const KEYD_NAMES = new Map(Object.entries({
  escape: "Escape",
  leftcontrol: "ControlLeft",
  rightcontrol: "ControlRight",
  leftmouse: "MouseLeft",
  rightmouse: "MouseRight",
  middlemouse: "MouseMiddle",
  mouse1: "MouseBack",
  mouse2: "MouseForward",
  favorites: "BrowserFavorites",
}));
/** Linux has these names too, but keyd uses them for other keys or for the wheel. */
const UNSUPPORTED_NAMES = /^(scroll(up|down|left|right)|prog\d|next|prev|zoom)$/;
/**
 * The highest Linux key number that keyd has a name for, apart from `fn`. For example, KEY_OK is
 * higher, so keyd treats "ok" as a word to type.
 */
const LAST_NAMED_KEY = 255;
/** A `keys` effect with this many characters is full, to stay within the config's limit. */
const FULL_KEYS_LENGTH = 300;

/** In keyd, a character means the key that has it on a US keyboard. */
const US_LAYOUT = new Layout();
const characterCache = new Map<string, string[]>();

/**
 * Returns the key that keyd calls `name`, or undefined if there is none. For a shifted character
 * such as `!`, it returns Shift and the key.
 */
export function findKeys(name: string): string[] | undefined {
  const isAsciiCharacter = /^[!-~]$/.test(name);
  if (isAsciiCharacter) {
    return characterCache.getOrInsertComputed(
      name,
      () =>
        US_LAYOUT.pressesForText(name).flatMap(({ modifiers, keys }) => [...modifiers, ...keys]),
    );
  }
  if (!/^[a-z\d]+$/.test(name)) return undefined;
  if (UNSUPPORTED_NAMES.test(name)) skipLine(`The key ${quote(name)} is not supported.`);
  const keydKey = KEYD_NAMES.get(name);
  if (keydKey) return [keydKey];
  const linuxKey = findName(`KEY_${name}`);
  if (!linuxKey) return undefined;
  return name === "fn" || linuxKeyOf(linuxKey)! <= LAST_NAMED_KEY ? [linuxKey] : undefined;
}

/** Returns the keys of a combination such as `C-S-x` or `x`, or undefined if `text` is not one. */
export function findCombination(text: string): string[] | undefined {
  const [, prefixes, name] = /^((?:[CMASG]-)*)(.+)$/s.exec(text) ?? [];
  const keys = name === undefined ? undefined : findKeys(name);
  if (!keys) return undefined;
  const letters = prefixes.match(/\w/g) ?? [];
  const modifiers = letters.map((letter) => MODIFIER_BY_LETTER.get(letter)!);
  return [...new Set([...modifiers, ...keys])];
}

/** Returns the effects that play a macro once. It is `macro(…)`, a combination or a character. */
export function macroEffects(expression: string): Effect[] {
  const body = /^macro\((.*)\)$/s.exec(expression)?.[1];
  if (body === undefined && !findCombination(expression) && !isCharacter(expression)) {
    skipLine(`${quote(expression)} is not a key, a macro or an action in keyd.`);
  }
  const unescapedBody = body?.replace(/\\(.)/gs, "$1");
  const words = unescapedBody?.match(/\S+/g) ?? [expression];
  const effects: Effect[] = [];
  for (const word of words) addMacroWord(effects, word);
  return effects;
}

/** Converts one word of a macro: keys to press together, a wait such as `20ms`, or text to type. */
function addMacroWord(effects: Effect[], word: string): void {
  if ([...word].length > MAX_TEXT_LENGTH) {
    skipLine(`A word of the macro has more than ${MAX_TEXT_LENGTH} characters. Shorten it.`);
  }
  // A chord has a "+" between two names, as in `leftcontrol+c`.
  const isChord = /.\+./.test(word);
  const parts = isChord ? word.split("+").map(findKeys) : [findCombination(word)];
  if (parts.every((keys) => keys !== undefined)) {
    addTap(effects, parts.flat());
  } else if (/^\d+ms$/.test(word)) {
    addEffect(effects, { type: "wait", ms: parseInt(word) });
  } else if (/\P{ASCII}/u.test(word)) {
    addEffect(effects, { type: "text", text: word });
  } else {
    for (const character of word) {
      const keys = findKeys(character) ?? skipLine("The macro has a control character. Remove it.");
      addTap(effects, keys);
    }
  }
}

/** Adds a tap of `keys`. To stay below `MAX_EFFECTS`, it extends the last effect if possible. */
function addTap(effects: Effect[], keys: string[]): void {
  const step = [...keys.filter(isModifier), ...keys.filter((key) => !isModifier(key))].join("+");
  const previous = effects.at(-1);
  const hasRoom = previous?.type === "keys" && previous.keys.length < FULL_KEYS_LENGTH &&
    previous.keys.split(" ").length < MAX_STEPS;
  if (hasRoom) previous.keys += ` ${step}`;
  else addEffect(effects, { type: "keys", keys: step, mode: "tap" });
}

function addEffect(effects: Effect[], effect: Effect): void {
  effects.push(effect);
  if (effects.length > MAX_EFFECTS) {
    skipLine(`The macro needs more than ${MAX_EFFECTS} effects. Shorten it.`);
  }
}
