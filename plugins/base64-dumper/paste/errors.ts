/** The reasons why a text is not base64, and their messages. @module */

import { Problem, quote } from "../../../core/mod.ts";
import type { TextLocation } from "./location.ts";

/** The format of a text is detected from this many characters at its start. */
export const SAMPLE_CHARACTERS = 65_536;

/** A piece of text that is not valid base64. */
export interface PasteError extends TextLocation {
  kind: ErrorKind;
  /** The offending text: usually one character, but it can be a whole word or label. */
  character: string;
}

export type ErrorKind = keyof typeof MESSAGES;
export type ErrorListener = (kind: ErrorKind, character: string, location: TextLocation) => void;

/** An option that would resolve an error, and the values from which the user can choose. */
export interface Suggestion {
  option: "marks" | "lenient";
  values: string[];
}

/** Puts a suggestion into words that fit within a sentence, such as `pass --lenient`. */
export type SuggestionWording = (suggestion: Suggestion) => string;

/** Advice that depends on the whole sample and not only on the error. */
export type Advice =
  /** The only errors are stray characters, so `lenient` is safe. */
  | "lenient"
  /** The text is longer than the sample, so a BEGIN line may have been missed. */
  | "armour-may-follow";

const SAMPLE_LIMIT = `the limit of ${SAMPLE_CHARACTERS.toLocaleString("en")} characters`;
const REMOVE_UNLESS_DATA = 'Remove it. If it is data, put "data:;base64," before the value';
const KEEP_ONLY_VALUE = "Keep only the value to decode";

/** Each cause continues a sentence whose subject is the offending text. */
const MESSAGES = {
  "illegal-character": { cause: "is not a base64 character", fix: "Remove it" },
  "misplaced-padding": { cause: "is padding where no block ends", fix: "Remove it" },
  "dangling-character": {
    cause: "dangles: it is the only character in the last group of four",
    fix: "Look for a missing or an extra character",
  },
  "ambiguous-mark": { cause: "is not clearly a base64 digit", fix: "For every comma and dot" },
  "stray-word": { cause: "looks like a word or label beside the base64", fix: REMOVE_UNLESS_DATA },
  "possible-name": { cause: "may be a name or label before the base64", fix: REMOVE_UNLESS_DATA },
  "possible-margin": {
    cause: "may be a margin, as in a diff or a list, on this line and others",
    fix: REMOVE_UNLESS_DATA,
  },
  "adjacent-strings": {
    cause: "may end a value or cut one in two",
    fix: "Put + between the parts of one value, or a comma between separate values",
  },
  "ambiguous-line-break": {
    cause: "may end a value or only wrap it",
    fix: 'Join the lines if they are one value. If they are several, end each with "="',
  },
  "several-labels": { cause: "is among several labels or headers", fix: KEEP_ONLY_VALUE },
  "markup": { cause: "is markup, such as HTML or XML", fix: KEEP_ONLY_VALUE },
  "plain-data-url": {
    cause: "starts a data: URL that is not base64",
    fix: 'Use a URL that has ";base64," before its content',
  },
  "long-data-url": {
    cause: "starts a data: URL whose media type is over the limit of 400 characters",
    fix: KEEP_ONLY_VALUE,
  },
  "abbreviated": { cause: "shows that something was left out", fix: "Paste the whole value" },
  "damaged-armour": {
    cause: "starts a BEGIN or END line that is damaged, unpaired, or not PEM or PGP",
    fix: "Correct that line",
  },
  "unterminated-armour": {
    cause: "has no END line, so the text may be cut off",
    fix: "Paste all of it",
  },
  "late-armour": {
    cause: `starts armour after more text than ${SAMPLE_LIMIT}`,
    fix: "Remove the text before it",
  },
};

/** The 422 for a text that is not base64. Its message names options as the API does. */
export class PasteProblem extends Problem {
  constructor(readonly error: PasteError, readonly advice?: Advice) {
    const { kind, ...members } = error;
    const suggestion = suggestionFor(kind, advice);
    super(
      422,
      { code: `base64-${kind}`, cause: causeOf(error), fix: fixOf(kind, advice, apiWording) },
      suggestion ? { ...members, suggestion } : members,
    );
  }

  /** Returns the message for a caller that sets options in another way, such as with flags. */
  describe(wording: SuggestionWording): string {
    return describeError(this.error, this.advice, wording);
  }
}

/** Returns the location, the cause and the fix of `error` as one message. */
export function describeError(
  error: PasteError,
  advice?: Advice,
  wording: SuggestionWording = apiWording,
): string {
  return `${causeOf(error)} ${fixOf(error.kind, advice, wording)}`;
}

/** Returns a sentence that says where `error` is and what is wrong there. */
export function causeOf({ kind, character, line, column }: PasteError): string {
  return `At line ${line}, column ${column}, ${nameOf(character)} ${MESSAGES[kind].cause}.`;
}

function fixOf(kind: ErrorKind, advice: Advice | undefined, wording: SuggestionWording): string {
  const suggestion = suggestionFor(kind, advice);
  let fix = MESSAGES[kind].fix;
  if (suggestion?.option === "marks") fix += `, ${wording(suggestion)}`;
  if (suggestion?.option === "lenient") fix += `, or ${wording(suggestion)} to skip it`;
  if (advice === "armour-may-follow") {
    fix += `. If a BEGIN line follows, the text before it is over ${SAMPLE_LIMIT}`;
  }
  return `${fix}.`;
}

function suggestionFor(kind: ErrorKind, advice: Advice | undefined): Suggestion | undefined {
  if (kind === "ambiguous-mark") return { option: "marks", values: ["digits", "separators"] };
  if (advice === "lenient") return { option: "lenient", values: ["true"] };
}

function apiWording({ option, values }: Suggestion): string {
  return option === "lenient" ? "turn on lenient" : `set ${option} to ${values.join(" or to ")}`;
}

/** Names the offending text. Invisible and non-ASCII characters are given with their code point. */
function nameOf(character: string): string {
  if (character === "\ufffd") return "a byte outside UTF-8";
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  const isInvisible = /^[\p{C}\p{M}]/u.test(character);
  if (isInvisible) return code;
  const isAscii = character <= "~";
  return isAscii ? quote(character) : `${quote(character)} (${code})`;
}
