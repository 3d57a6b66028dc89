import { linuxKeyOf, quote } from "../../../core/mod.ts";
import { MAX_EFFECTS } from "../config.ts";
import { type Effect, MAX_TEXT } from "../effects/schema.ts";
import { findName, isCharacter, isModifier } from "../bindings/key_names.ts";
import { Layout } from "../layout/layout.ts";
import { MAX_STEPS } from "../bindings/parse_input.ts";
import { refuse } from "./draft.ts";

/** The letters of `C-x` and `[nav:C]`. */
export const MODIFIER_BY_LETTER: ReadonlyMap<string, string> = new Map(Object.entries({
  C: "ControlLeft",
  M: "MetaLeft",
  A: "AltLeft",
  S: "ShiftLeft",
  G: "AltRight",
}));

/** keyd's names that are not Linux's. */
const OWN_NAMES = new Map(Object.entries({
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
/** keyd sends another key for these than Linux's name says, or turns the wheel. */
const UNLIKE_LINUX = /^(scroll(up|down|left|right)|prog\d|next|prev|zoom)$/;

/** keyd's characters are places on a US keyboard. */
const US = new Layout();
const keysByCharacter = new Map<string, string[]>();

/** The key that keyd calls `name`, after Shift if it is such as `!`; undefined if there is none. */
export function findKeys(name: string): string[] | undefined {
  if (/^[!-~]$/.test(name)) {
    return keysByCharacter.getOrInsertComputed(
      name,
      () => US.text(name).flatMap(({ modifiers, keys }) => [...modifiers, ...keys]),
    );
  }
  if (!/^[a-z\d]+$/.test(name)) return undefined;
  if (UNLIKE_LINUX.test(name)) refuse(`The key ${quote(name)} has no counterpart here.`);
  const key = OWN_NAMES.get(name) ?? findName(`KEY_${name}`);
  // To keyd, Linux's later names, such as "ok" and "list", are words to type.
  const isKnown = key && (OWN_NAMES.has(name) || name === "fn" || linuxKeyOf(key)! < 256);
  return isKnown ? [key] : undefined;
}

/** The keys of `C-S-x` or `x`; undefined if `text` is no such thing. */
export function findCombination(text: string): string[] | undefined {
  const [, prefixes, name] = /^((?:[CMASG]-)*)(.+)$/s.exec(text) ?? [];
  const keys = name === undefined ? undefined : findKeys(name);
  const modifiers = prefixes?.match(/\w/g)?.map((letter) => MODIFIER_BY_LETTER.get(letter)!) ?? [];
  return keys && [...new Set([...modifiers, ...keys])];
}

/** The effects that type a macro expression once: `macro(…)`, `C-x` or a character. */
export function macroEffects(expression: string): Effect[] {
  const inner = /^macro\((.*)\)$/s.exec(expression)?.[1];
  if (inner === undefined && !findCombination(expression) && !isCharacter(expression)) {
    refuse(`${quote(expression)} is not a key, a macro or an action of keyd's.`);
  }
  const effects: Effect[] = [];
  const add = (effect: Effect): void => {
    effects.push(effect);
    if (effects.length > MAX_EFFECTS) {
      refuse(`The macro needs more than ${MAX_EFFECTS} effects. Shorten it.`);
    }
  };
  const press = (keys: string[]): void => {
    const step = keys.toSorted((a, b) => +isModifier(b) - +isModifier(a)).join("+");
    const last = effects.at(-1);
    const fits = last?.type === "keys" && last.keys.length < 300 &&
      last.keys.split(" ").length < MAX_STEPS;
    if (fits) last.keys += ` ${step}`;
    else add({ type: "keys", keys: step, mode: "tap" });
  };
  for (const token of inner?.replace(/\\(.)/gs, "$1").match(/\S+/g) ?? [expression]) {
    if ([...token].length > MAX_TEXT) {
      refuse(`A word of the macro has more than ${MAX_TEXT} characters. Shorten it.`);
    }
    const together = /.\+./.test(token) ? token.split("+").map(findKeys) : [findCombination(token)];
    if (together.every((keys) => keys !== undefined)) press(together.flat());
    else if (/^\d+ms$/.test(token)) add({ type: "wait", ms: parseInt(token) });
    else if (/\P{ASCII}/u.test(token)) add({ type: "text", text: token });
    else {for (const character of token) {
        press(findKeys(character) ?? refuse("It has a control character."));
      }}
  }
  return effects;
}
