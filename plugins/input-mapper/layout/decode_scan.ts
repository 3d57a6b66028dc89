/**
 * Converts the keys that a barcode scanner has pressed back into the text that it scanned.
 *
 * A *step* lists the held modifiers, and then one key. A *dead key*, such as an accent, types
 * nothing by itself, and changes the character of the next step.
 *
 * @module
 */

import type { Step } from "../bindings/parse_input.ts";

/** Maps the `keystrokeId` of a step, or of a dead key and a step, to the typed character. */
export type CharacterTable = ReadonlyMap<string, string>;

/** Keys that are decoded in the same way in every layout. */
const FIXED_CHARACTERS: Record<string, string> = {
  Space: " ",
  Tab: "\t",
  Enter: "\n",
  NumpadEnter: "\n",
  NumpadAdd: "+",
  NumpadSubtract: "-",
  NumpadMultiply: "*",
  NumpadDivide: "/",
  NumpadDecimal: ".",
};
const MAX_CODE_POINT = 0x10ffff;
/** Alt codes up to this number are in the Windows-1252 encoding, and higher ones are Unicode. */
const MAX_WINDOWS_1252 = 0xff;
/** Control keeps only these bits of a character's code, so that Control+A is 1. */
const CONTROL_CHARACTER_MASK = 0x1f;

/** Returns an id for `steps` that depends only on the keys and the state of Shift and AltGr. */
export function keystrokeId(steps: readonly Step[]): string {
  return steps.map((step) => [hasShift(step), hasAltGr(step), step.at(-1)].join()).join(" ");
}

/**
 * Returns the text that a scanner typed with `steps`.
 *
 * Scanners have two ways to type a character that has no key: Control with a letter for a control
 * character, and an *Alt code*, which is the character's number typed on the numpad with Alt held.
 * An empty step marks a release of Alt, which ends an Alt code.
 */
export function decodeScan(steps: readonly Step[], characters: CharacterTable): string {
  let text = "";
  let altCode = "";
  let isCapsLockOn = false;
  const finishAltCode = (): void => {
    if (altCode) text += decodeAltCode(Number(altCode));
    altCode = "";
  };
  for (let index = 0; index < steps.length; index++) {
    const step = steps[index];
    const code = step.at(-1) ?? "";
    const digit = /^Numpad(\d)$/.exec(code)?.[1];
    if (digit && step.includes("AltLeft")) {
      altCode += digit;
      continue;
    }
    finishAltCode();
    if (code === "CapsLock") isCapsLockOn = !isCapsLockOn;

    // A dead key and the next step type one character together.
    const hasNextStep = index + 1 < steps.length;
    const composed = hasNextStep
      ? characters.get(keystrokeId([step, steps[index + 1]]))
      : undefined;
    if (composed) index++;
    const character = composed ?? digit ?? FIXED_CHARACTERS[code] ??
      characters.get(keystrokeId([step])) ?? "";

    if (hasControl(step) && !hasAltGr(step)) text += toControlCharacter(character);
    else text += isCapsLockOn ? swapCase(character) : character;
  }
  finishAltCode();
  return text;
}

function hasShift(step: Step): boolean {
  return step.some((key) => key.startsWith("Shift"));
}

function hasControl(step: Step): boolean {
  return step.some((key) => key.startsWith("Control"));
}

/** Windows treats Control+Alt as AltGr, so scanners may send either. */
function hasAltGr(step: Step): boolean {
  return step.includes("AltRight") || (step.includes("AltLeft") && hasControl(step));
}

function decodeAltCode(number: number): string {
  if (number === 0 || number > MAX_CODE_POINT) return "";
  if (number > MAX_WINDOWS_1252) return String.fromCodePoint(number).toWellFormed();
  return new TextDecoder("windows-1252").decode(Uint8Array.of(number));
}

/** Returns what `character` types with Control held, or "" if that types nothing. */
function toControlCharacter(character: string): string {
  // Only the letters and the characters [ \ ] ^ _ have a control character.
  if (!/^[A-Za-z[\\\]^_]$/.test(character)) return "";
  return String.fromCharCode(character.charCodeAt(0) & CONTROL_CHARACTER_MASK);
}

/** Applies Caps Lock. A character whose other case is longer, as "ß" becomes "SS", is unchanged. */
function swapCase(character: string): string {
  const lowercase = character.toLowerCase();
  const swapped = character === lowercase ? character.toUpperCase() : lowercase;
  return swapped.length === character.length ? swapped : character;
}
