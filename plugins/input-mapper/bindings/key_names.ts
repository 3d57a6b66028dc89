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
/** The eight modifier keys, such as `ControlLeft`. */
export const MODIFIER_KEYS: readonly string[] = MODIFIERS
  .flatMap((name) => [`${name}Left`, `${name}Right`]);
/** The inputs for mouse motion and the wheel, such as `MoveLeft` and `WheelUp`. */
export const POINTER_INPUTS: readonly string[] = ["Move", "Wheel"]
  .flatMap((kind) => ["Left", "Right", "Up", "Down"].map((direction) => kind + direction));

/** Common spellings that are neither W3C nor Linux names, as `alias=CanonicalName`. */
const ALIASES = `
  ctrl=Control ctl=Control option=Alt opt=Alt altgr=AltRight super=Meta win=Meta windows=Meta
  cmd=Meta command=Meta leftcontrol=ControlLeft rightcontrol=ControlRight lctrl=ControlLeft
  rctrl=ControlRight lshift=ShiftLeft rshift=ShiftRight lalt=AltLeft ralt=AltRight return=Enter
  del=Delete ins=Insert pgup=PageUp pgdn=PageDown caps=CapsLock spacebar=Space prtsc=PrintScreen
  plus=NumpadAdd numpadplus=NumpadAdd numpadminus=NumpadSubtract leftclick=MouseLeft
  rightclick=MouseRight middleclick=MouseMiddle -=Minus ==Equal [=BracketLeft ]=BracketRight
  ;=Semicolon '=Quote \`=Backquote \\=Backslash ,=Comma .=Period /=Slash
`;

const CHARACTER_KEY_PATTERNS = [
  /^(Key|Digit|Intl|Bracket|Numpad\d)/,
  /^(Space|Minus|Equal|Semicolon|Quote|Backquote|Backslash|Comma|Period|Slash)$/,
];
const CHARACTER_KEYS = new Set(
  KEY_CODES.filter((code) => CHARACTER_KEY_PATTERNS.some((pattern) => pattern.test(code))),
);

/** Maps every normalized spelling to its canonical name. It is built on first use. */
let nameIndex: Map<string, string> | undefined;

/** Whether `name` is a modifier, with or without a side. */
export function isModifier(name: string): boolean {
  return MODIFIERS.includes(name) || MODIFIER_KEYS.includes(name);
}

/** Whether the key `code` types a character or a space. */
export function typesCharacter(code: string): boolean {
  return CHARACTER_KEYS.has(code);
}

/** Whether `name` is a single character, such as `é`, rather than the name of a key. */
export function isCharacter(name: string): boolean {
  return /^\S$/u.test(name);
}

/** Returns the keys that a name stands for: both sides for `Control`, and otherwise just `name`. */
export function keysOf(name: string): string[] {
  return MODIFIERS.includes(name) ? [`${name}Left`, `${name}Right`] : [name];
}

/** Whether `name` is an input that cannot be held, such as `WheelUp` or `Gesture:left`. */
export function isMomentary(name: string): boolean {
  // A colon at index 0 is the character ":", and not the end of a prefix such as `Gesture:`.
  const hasKindPrefix = name.indexOf(":") > 0;
  return hasKindPrefix || POINTER_INPUTS.includes(name);
}

/**
 * Returns the canonical name of a key or other input, such as `KeyJ` for `j` or `KEY_J`. Returns
 * undefined if the spelling is unknown.
 */
export function findName(spelling: string): string | undefined {
  // In an input such as `Gesture:left`, any name is allowed after the colon, and keeps its case.
  const [, kind, name] = /^([a-z]+):(\S+)$/i.exec(spelling) ?? [];
  if (kind) return `${kind[0].toUpperCase()}${kind.slice(1).toLowerCase()}:${name}`;
  // A key with no W3C name has a code such as `Linux330`.
  const code = spelling.replace(/^linux/i, "Linux");
  if (isKeyCode(code)) return code;
  nameIndex ??= buildNameIndex();
  return nameIndex.get(normalize(spelling));
}

/** Like `findName`, but throws a 422 that suggests a similar name if the spelling is unknown. */
export function canonicalName(spelling: string): string {
  const name = findName(spelling);
  if (name) return name;
  const looksLikeLinuxName = /^(key|btn)_/i.test(spelling);
  const suggestion = looksLikeLinuxName
    ? didYouMean(spelling, CODE_BY_LINUX_NAME.keys())
    : didYouMean(spelling, [...MODIFIERS, ...KEY_CODES, ...POINTER_INPUTS, "Ctrl", "Esc"]);
  const fix = suggestion || ' Use a name such as "KeyJ", "ctrl+j" or "KEY_J".';
  throw new Problem(422, `${quote(spelling)} is not a key.${fix}`);
}

function buildNameIndex(): Map<string, string> {
  const linuxNames = [...CODE_BY_LINUX_NAME];
  // If two spellings are the same after normalizing, the later one wins.
  const spellings = [
    ...otherLinuxNames(),
    ...linuxNames.map(([name, code]) => [name.replace(/^KEY_/, ""), code]),
    // The split ignores a leading "=", because `==Equal` defines the alias "=".
    ...ALIASES.trim().split(/\s+/).map((pair) => pair.split(/(?<=.)=/)),
    ...linuxNames,
    ...[...KEY_CODES, ...MODIFIERS, ...POINTER_INPUTS].map((name) => [name, name]),
  ];
  return new Map(spellings.map(([spelling, name]) => [normalize(spelling), name]));
}

/** Removes differences of case, and any `_` or `-` inside a name, as in `Page_Up`. */
function normalize(spelling: string): string {
  return spelling.toLowerCase().replace(/(?<=.)[_-](?=.)/g, "");
}
