/**
 * Messages that mention options. The user sets an option with `?header=3` in the API, `--header 3`
 * on the command line and a field on the dashboard. A message therefore keeps the option as data
 * until it is shown.
 *
 * @example
 * ```ts
 * const fix = phrase`Add ${option("header", 3)}.`;
 * // ["Add ", { option: "header", value: "3" }, "."]
 * formatPhrase(fix, asQueryParameter); // "Add ?header=3."
 * ```
 *
 * @module
 */

import type { OptionFormatter, TableQuery } from "./options.ts";

/** An option and a value to give it. */
export interface OptionValue {
  option: keyof TableQuery;
  value: string;
}

/** Plain text, or a list of parts if the text mentions an option. */
export type Phrase = string | (string | OptionValue)[];

/** The API's way to set an option. */
export const asQueryParameter: OptionFormatter = (name, value) => `?${name}=${value}`;

export function option(name: keyof TableQuery, value: string | number): OptionValue {
  return { option: name, value: String(value) };
}

/** A template tag that builds a phrase from text, options and other phrases. */
export function phrase(texts: TemplateStringsArray, ...inserts: (Phrase | OptionValue)[]): Phrase {
  return texts.flatMap((text, index) => [text, inserts[index] ?? ""].flat())
    .filter((part) => part !== "");
}

export function formatPhrase(phrase: Phrase, formatOption: OptionFormatter): string {
  if (typeof phrase === "string") return phrase;
  return phrase
    .map((part) => typeof part === "string" ? part : formatOption(part.option, part.value))
    .join("");
}

export function mentionsOption(phrase: Phrase): boolean {
  return typeof phrase !== "string" && phrase.some((part) => typeof part !== "string");
}
