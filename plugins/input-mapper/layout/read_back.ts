import type { Step } from "../bindings/parse_input.ts";

/** What each step types, or each dead key and step, by `spell`. */
export type Readings = ReadonlyMap<string, string>;

const SPECIAL: Record<string, string> = {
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

/** One text for the same keys, whichever Shift is used. */
export function spell(steps: readonly Step[]): string {
  return steps.map((step) =>
    [step.some((key) => key.startsWith("Shift")), hasAltGr(step), step.at(-1)].join()
  ).join(" ");
}

/**
 * The text that a scanner means by `steps`, among which an empty one marks a release of Alt. It
 * knows their ways of typing what has no key: Control with a letter, and Alt with a number.
 */
export function readBack(steps: readonly Step[], readings: Readings): string {
  let text = "";
  let number = "";
  let capitals = false;
  const endNumber = (): void => {
    if (number) text += characterOf(Number(number));
    number = "";
  };
  for (let at = 0; at < steps.length; at++) {
    const step = steps[at];
    const code = step.at(-1) ?? "";
    const digit = /^Numpad(\d)$/.exec(code)?.[1];
    if (digit && step.includes("AltLeft")) {
      number += digit;
      continue;
    }
    endNumber();
    if (code === "CapsLock") capitals = !capitals;
    const composed = at + 1 < steps.length && readings.get(spell(steps.slice(at, at + 2)));
    if (composed) at++;
    const typed = composed || (digit ?? SPECIAL[code] ?? readings.get(spell([step])) ?? "");
    if (hasControl(step) && !hasAltGr(step)) text += controlOf(typed);
    else text += capitals ? swapCase(typed) : typed;
  }
  endNumber();
  return text;
}

function hasControl(step: Step): boolean {
  return step.some((key) => key.startsWith("Control"));
}

/** To Windows, Control with Alt is AltGr. */
function hasAltGr(step: Step): boolean {
  return step.includes("AltRight") || step.includes("AltLeft") && hasControl(step);
}

function characterOf(number: number): string {
  if (number === 0 || number > 0x10ffff) return "";
  return number > 0xff
    ? String.fromCodePoint(number).toWellFormed()
    : new TextDecoder("windows-1252").decode(Uint8Array.of(number));
}

function controlOf(typed: string): string {
  return /^[A-z]$/.test(typed) && typed !== "`"
    ? String.fromCharCode(typed.charCodeAt(0) & 0x1f)
    : "";
}

function swapCase(typed: string): string {
  const swapped = typed === typed.toLowerCase() ? typed.toUpperCase() : typed.toLowerCase();
  return swapped.length === typed.length ? swapped : typed;
}
