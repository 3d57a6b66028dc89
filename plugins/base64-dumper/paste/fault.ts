import { Problem, quote } from "../../../core/mod.ts";
import { MAX_URL_HEAD, SAMPLE } from "./patterns.ts";

/** Where a character stands in pasted text. */
export interface Place {
  /** From 1. */
  line: number;
  /** From 1. */
  column: number;
  /** From the start of the text, in UTF-16 code units. */
  offset: number;
}

/** A character, or a label or word, that keeps text from being base64, and why. */
export interface Fault extends Place {
  kind: keyof typeof CAUSES;
  character: string;
}

/** Says how far armour may be from the start. */
export const SAMPLE_LIMIT = `the limit of ${SAMPLE.toLocaleString("en")} characters`;

const CAUSES = {
  illegal: "is not a base64 character. Remove it",
  padding: "is padding where no block ends. Remove it",
  dangling: "dangles: a block cannot end with one character of four. " +
    "Look for a character that is missing or too many",
  mark: "is not clearly a digit or a separator. For every comma and dot, " +
    "set marks to digits or to separators",
  word:
    "looks like a word or label beside the base64. Remove it, or if it is part of the value join it to the rest",
  name: "may be a name or label before the base64. Remove it, or start a new line after it",
  labels: "stands among several labels or headers. Keep only the value to decode",
  url: 'starts a data: URL that is not base64: it has no ";base64," before its content',
  longUrl: `starts a data: URL whose type passes the limit of ${MAX_URL_HEAD} characters`,
  armour: "starts a BEGIN or END line that is damaged, unpaired, or not PEM or PGP. Mend it",
  margin: "is a margin before each line of the armour. Remove it from all of them",
  cut: "stands where something was left out. Paste the whole value",
  unended: "has no END line, so the text may be cut off. Paste all of it",
  late: `starts armour after more text than ${SAMPLE_LIMIT}. Remove the text before it`,
};

/** Where `fault` is, what is wrong and how to put it right, with no full stop. */
export function describeFault({ kind, character, line, column }: Fault): string {
  return `At line ${line}, column ${column}, ${nameOf(character)} ${CAUSES[kind]}`;
}

/** The 422 for `fault`, whose sentence ends with `advice`. */
export function faultProblem(fault: Fault, advice: string): Problem {
  const { kind: _, ...members } = fault;
  return new Problem(422, `${describeFault(fault)}${advice}.`, members);
}

function nameOf(character: string): string {
  if (character === "\ufffd") return "a byte outside UTF-8";
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  if (/[\p{C}\p{M}]/u.test(character)) return code;
  return character > "~" ? `${quote(character)} (${code})` : quote(character);
}
