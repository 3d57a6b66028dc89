/** Tells names and words from base64, whose digits they are made of. @module */

import { endsCleanly } from "./blocks.ts";
import type { Cursor } from "./cursor.ts";

/** A name and what sets it apart from a value, as in YAML, JSON, a header or a program. */
const LABEL =
  /(["']?)[A-Za-z_$][\w .$-]{0,63}\1(?::{1,2}(?=[\s"'])(?: !!binary)?(?: [|>][-+]?)?| {1,9}= {0,9}(?=["'\w+/])|=(?=["'][\w+/-]))/y;
/** A name with nothing between it and its value but `=` or `:`. */
const BARE_LABEL = /(?:export )?[A-Za-z_][\w.-]{0,63}(?:=(?=\s{0,9}[\w+/-])|:(?=[\w+/-]))/y;
const WHOLE_VALUE = /[^=]+=(?:[\w+/-]{4}){0,200}(?:[\w+/-]{2}==|[\w+/-]{3}=)?(?![\w+/=-])/y;
const WORD = /(?=[\w-]{0,39}[a-z]{2}|[\w-]{5})[A-Za-z][\w-]{2,39}(?![\w+/=-])/y;
/** What could be a group of digits, but hardly as the first of two on a line. */
const LEADING_WORD =
  /(?:[a-z]{2}|[A-Z]{2,4}|[A-Z]?[a-z]{7,20})(?= {1,9}[\w+/-]{8,400}(?![\w+/ -]))/y;
const RUNS = /[\w+/\s-]{1,400}/y;
const NAME_PART = /^(?:[A-Z]*|[A-Z]?[a-z]+|[A-Z]?[a-z]{2,}(?:[A-Z][a-z]{2,}|[A-Z]{2,5}$)+)\d{0,5}$/;

/** Whether `text` is spelled as people spell names, and is not the base64 of a plain text. */
export function isName(text: string): boolean {
  if (/^(?:[A-Z][A-Z\d]+(?:_[A-Z\d]{2,})+)$/.test(text)) return true;
  const parts = text.split(/[\W_]/);
  if (!parts.every((part) => NAME_PART.test(part))) return false;
  if (parts.length > 1 || text.length < 3) return true;
  const decoded = atob(text.length % 4 === 1 ? text.slice(0, -1) : text);
  return !/^(?:[a-z\d\n ,.?!]+|[ -~]{5,})$/i.test(decoded);
}

/**
 * The label at the cursor, which is `clear` if it cannot be base64. The open block has `digits`,
 * and the text is `labelled` if it has had a label before.
 */
export function labelAt(
  cursor: Cursor,
  { digits, quoted, labelled }: { digits: number; quoted: boolean; labelled: boolean },
): { text: string; clear: boolean } | undefined {
  const spaced = quoted ? "" : cursor.match(LABEL);
  const text = spaced || cursor.match(BARE_LABEL);
  if (!text) return;
  const name = text.replace(/ *[:=].*/, "");
  const named = isName(name);
  if (text.endsWith(":") && !spaced) return named ? { text, clear: false } : undefined;
  const rest = (digits + name.length) % 4;
  const noBlock = name.length > 4 && (/[_ ]/.test(name) || rest === 1 || rest === 2);
  if (named && (spaced || noBlock)) return { text, clear: true };
  const padding = text.endsWith("=") && (rest === 3 ? endsCleanly(3, name.at(-1)!) : rest > 0);
  const glued = /\S/.test(cursor.text[cursor.at + text.length]);
  const wordy = named && (digits === 0 || labelled) &&
    (glued ? /^[A-Za-z]{3}/.test(name) || cursor.match(WHOLE_VALUE) : /^key$/i.test(name));
  if (!glued && !spaced && !named) return;
  return padding && !wordy ? undefined : { text, clear: false };
}

/** The word at the cursor, or "". */
export function wordAt(cursor: Cursor): string {
  const word = cursor.match(WORD);
  const spoken = /[aeiouy]/i.test(word) && !/[^aeiouy\d_-]{5}/i.test(word);
  return spoken && isName(word) ? word : "";
}

/** The word that starts a block at the cursor, unless wrapping explains it, or "". */
export function leadingWordAt(cursor: Cursor, labelled: boolean): string {
  const leading = cursor.match(LEADING_WORD);
  if (leading && isName(leading)) return leading;
  const word = labelled && cursor.match(/[\w+/-]{1,15}(?=\s)(?!\s{1,99}[-*] )/y) || wordAt(cursor);
  if (!word) return "";
  const runs = cursor.match(RUNS).trimEnd().split(/\s+/);
  const wrapped = runs.pop()!.length <= word.length &&
    runs.every((run) => run.length === word.length);
  return wrapped ? "" : word;
}
