import { quote } from "../../../core/mod.ts";

/** Where a character stands: `line` and `column` from 1, `offset` in UTF-16 code units from 0. */
export type Place = { line: number; column: number; offset: number };

/** A character, or a label or word, that keeps text from being base64, and why. */
export type Fault = Place & { kind: keyof typeof CAUSES; character: string };
export type OnFault = (kind: Fault["kind"], character: string, place: Place) => void;

/** How many characters decide how a text is read. */
export const SAMPLE = 65_536;
export const SAMPLE_LIMIT = `the limit of ${SAMPLE.toLocaleString("en")} characters`;
const IF_DATA = 'Remove it, or if it is data put "data:;base64," before the value';

const CAUSES = {
  illegal: "is not a base64 character. Remove it",
  padding: "is padding where no block ends. Remove it",
  dangling: "dangles as one character of four. Look for a character that is missing or too many",
  mark: "is not clearly a digit. For every comma and dot, set marks to digits or to separators",
  word: `looks like a word or label beside the base64. ${IF_DATA}`,
  name: `may be a name or label before the base64. ${IF_DATA}`,
  split: "may end a value or cut one in two. Put + between its parts, or a comma between values",
  lines:
    'may end a value or wrap one. Join the lines of one value, and end each of several with "="',
  labels: "stands among several labels or headers. Keep only the value to decode",
  url: 'starts a data: URL that is not base64: it has no ";base64," before its content',
  longUrl: "starts a data: URL whose type passes the limit of 400 characters",
  armour: "starts a BEGIN or END line that is damaged, unpaired, or not PEM or PGP. Mend it",
  margin: `may be a margin, as in a diff or a list, on this line and others. ${IF_DATA}`,
  markup: "is markup, as of HTML or XML. Keep only the value to decode",
  cut: "stands where something was left out. Paste the whole value",
  unended: "has no END line, so the text may be cut off. Paste all of it",
  late: `starts armour after more text than ${SAMPLE_LIMIT}. Remove the text before it`,
};

/** The place after `text`, which starts at `place`. */
export function past({ line, column, offset }: Place, text: string): Place {
  const lines = text.includes("\r") ? text.replace(/\r(?!\n)/g, "\n") : text;
  let start = 1 - column;
  for (let at = 0; (at = lines.indexOf("\n", at) + 1) > 0; line++) start = at;
  return { line, column: text.length - start + 1, offset: offset + text.length };
}

/** Where `fault` is, what is wrong and how to put it right, with no full stop. */
export function describeFault({ kind, character, line, column }: Fault): string {
  return `At line ${line}, column ${column}, ${nameOf(character)} ${CAUSES[kind]}`;
}

function nameOf(character: string): string {
  if (character === "\ufffd") return "a byte outside UTF-8";
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  if (/^[\p{C}\p{M}]/u.test(character)) return code;
  return character > "~" ? `${quote(character)} (${code})` : quote(character);
}
