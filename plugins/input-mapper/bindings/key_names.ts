import {
  CODE_BY_LINUX_NAME,
  didYouMean,
  isKeyCode,
  KEY_CODES,
  Problem,
  quote,
} from "../../../core/mod.ts";
import { otherLinuxNames } from "./linux_names.ts";

/** The names that stand for a modifier on either side. */
export const MODIFIERS: readonly string[] = ["Control", "Alt", "Shift", "Meta"];
/** The modifier keys themselves. */
export const MODIFIER_KEYS: readonly string[] = MODIFIERS
  .flatMap((name) => [`${name}Left`, `${name}Right`]);
/** The inputs that motion and the wheel make. */
export const POINTER_INPUTS: readonly string[] = ["Move", "Wheel"]
  .flatMap((kind) => ["Left", "Right", "Up", "Down"].map((direction) => kind + direction));

/** What people type, beyond W3C and Linux names. */
const ALIASES = `
  ctrl=Control ctl=Control option=Alt opt=Alt altgr=AltRight super=Meta win=Meta windows=Meta
  cmd=Meta command=Meta leftcontrol=ControlLeft rightcontrol=ControlRight lctrl=ControlLeft
  rctrl=ControlRight lshift=ShiftLeft rshift=ShiftRight lalt=AltLeft ralt=AltRight return=Enter
  del=Delete ins=Insert pgup=PageUp pgdn=PageDown caps=CapsLock spacebar=Space prtsc=PrintScreen
  plus=NumpadAdd numpadplus=NumpadAdd numpadminus=NumpadSubtract leftclick=MouseLeft
  rightclick=MouseRight middleclick=MouseMiddle -=Minus ==Equal [=BracketLeft ]=BracketRight
  ;=Semicolon '=Quote \`=Backquote \\=Backslash ,=Comma .=Period /=Slash
`;

let known: Map<string, string> | undefined;

/** Whether `name` is a modifier, of one side or of either. */
export function isModifier(name: string): boolean {
  return MODIFIERS.includes(name) || MODIFIER_KEYS.includes(name);
}

const CHARACTER_KEYS = new Set(
  KEY_CODES.filter((code) =>
    /^(Key|Digit|Intl|Bracket|Numpad\d|(Space|Minus|Equal|Semicolon|Quote|Back(quote|slash)|Comma|Period|Slash)$)/
      .test(code)
  ),
);

/** Whether the key `code` types a character or a space. */
export function typesCharacter(code: string): boolean {
  return CHARACTER_KEYS.has(code);
}

/** Whether `name` is a character that stands for itself, and no key's name. */
export function isCharacter(name: string): boolean {
  return /^\S$/u.test(name);
}

/** The keys that a name stands for: both sides for `Control`, else itself. */
export function keysOf(name: string): string[] {
  return MODIFIERS.includes(name) ? [`${name}Left`, `${name}Right`] : [name];
}

/** Whether `name` is an input that cannot be held: motion, the wheel, or one such as a gesture. */
export function isMomentary(name: string): boolean {
  return name.indexOf(":") > 0 || POINTER_INPUTS.includes(name);
}

/** The proper name of a key or other input as someone typed it, if it has one. */
export function findName(typed: string): string | undefined {
  const [, kind, name] = /^([a-z]+):(\S+)$/i.exec(typed) ?? [];
  if (kind) return `${kind[0].toUpperCase()}${kind.slice(1).toLowerCase()}:${name}`;
  const numbered = typed.replace(/^linux/i, "Linux");
  return isKeyCode(numbered) ? numbered : (known ??= listNames()).get(fold(typed));
}

/** As `findName`, or throws a 422 with the nearest name. */
export function properName(typed: string): string {
  const name = findName(typed);
  if (name) return name;
  const guess = /^(key|btn)_/i.test(typed)
    ? didYouMean(typed, CODE_BY_LINUX_NAME.keys())
    : didYouMean(typed, [...MODIFIERS, ...KEY_CODES, ...POINTER_INPUTS, "Ctrl", "Esc"]);
  const fix = guess || ' Use a name such as "KeyJ", "ctrl+j" or "KEY_J".';
  throw new Problem(422, `${quote(typed)} is not a key.${fix}`);
}

function listNames(): Map<string, string> {
  const linux = [...CODE_BY_LINUX_NAME];
  const names = [
    ...otherLinuxNames(),
    ...linux.map(([name, code]) => [name.replace(/^KEY_/, ""), code]),
    ...ALIASES.trim().split(/\s+/).map((pair) => pair.split(/(?<=.)=/)),
    ...linux,
    ...[...KEY_CODES, ...MODIFIERS, ...POINTER_INPUTS].map((name) => [name, name]),
  ];
  return new Map(names.map(([typed, name]) => [fold(typed), name]));
}

function fold(typed: string): string {
  return typed.toLowerCase().replace(/(?<=.)[_-](?=.)/g, "");
}
