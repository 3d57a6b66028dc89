import { Problem, quote } from "../../../core/mod.ts";

/** Where a character stands in pasted text. */
export interface Place {
  /** From 1. */
  line: number;
  /** From 1. */
  column: number;
  /** From the start of the text, in UTF-16 code units. */
  offset: number;
}

/** A character that keeps text from being base64, and why. */
export interface Fault extends Place {
  kind: keyof typeof CAUSES;
  character: string;
}

const CAUSES = {
  illegal: "is not a base64 character. Remove it",
  padding: "is padding where no block ends. Remove it",
  dangling: "dangles: a block cannot end with one character of four. " +
    "Look for a character that is missing or too many",
  unarmoured: "ends text that is outside the BEGIN and END lines. Remove that text",
};

/** Where `fault` is, what is wrong and how to put it right, with no full stop. */
export function describeFault({ kind, character, line, column }: Fault): string {
  return `At line ${line}, column ${column}, ${nameOf(character)} ${CAUSES[kind]}`;
}

/** The 422 for `fault`. */
export function faultProblem(fault: Fault): Problem {
  const { kind, ...members } = fault;
  const effect = kind === "unarmoured" ? "decode it too" : "skip it";
  return new Problem(422, `${describeFault(fault)}, or turn on lenient to ${effect}.`, members);
}

function nameOf(character: string): string {
  if (character === "\ufffd") return "a byte outside UTF-8";
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  if (/[\p{C}\p{M}]/u.test(character)) return code;
  return character > "~" ? `${quote(character)} (${code})` : quote(character);
}
