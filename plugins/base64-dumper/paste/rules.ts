/** The types in which `grammar.ts` and `formats.ts` are written. @module */

import type { Condition } from "./conditions.ts";
import type { ErrorKind } from "./errors.ts";

/**
 * When the condition holds and the pattern matches at the tokenizer's location, the matched text is
 * one token with this meaning. A rule without a meaning describes a separator.
 *
 * Two group names in a pattern add a check from `words.ts`: `(?<name>…)` must be spelled like a
 * name, and `(?<word>…)` must be an ordinary word that is not part of the base64.
 */
export type Rule = [condition: Condition, pattern: RegExp, meaning?: Meaning];

/** Rules in order of priority. The keys serve only as documentation. */
export type Rules = Record<string, Rule>;

/** What a token means. A token with neither a `type` nor an `error` ends the current value. */
export interface Meaning {
  /**
   * A `space`, a line `break` and a `margin` (such as the `>` of a quoted mail) do not end the
   * current value. A `quote` ends it. A `marker`, such as `;base64,`, ends it too, and shows that
   * the following text is base64 even if it looks like a word.
   */
  type?: "digits" | "padding" | "space" | "break" | "margin" | "quote" | "marker";
  /** The token has content that is left out. It is reported to the user under this name. */
  ignore?: string;
  /** The token is always this error. */
  error?: ErrorKind;
  /** The token is this error if the format is ambiguous. */
  ifAmbiguous?: ErrorKind;
  /** The zone that starts after the token. */
  enter?: Zone;
}

/** A part of a text that has its own rules. Armour is a pair of BEGIN and END lines, or similar. */
export type Zone =
  /** A text without armour. */
  | "text"
  /** The rest of a line that is a comment. */
  | "comment"
  /** The prose before, between and after armoured values. */
  | "outsideArmour"
  /** Between a BEGIN and an END line of PEM, OpenPGP or SSH. */
  | "pem"
  /** A base64 part of a mail, or the output of `uuencode -m`. */
  | "attachment";

/** One way to interpret a text, as rules that are added to the grammar. */
export interface PasteFormat {
  /** The format is tried only if the sample matches this pattern. */
  signature?: RegExp;
  /** Defaults to `text`. */
  startZone?: Zone;
  /** Rules to try before those of the start zone. */
  first?: Rules;
  /** Rules to try after those of any zone, and before those for plain base64. */
  last?: Rules;
  /** Set by `detectFormat` if this format is the best but is not certain. */
  isAmbiguous?: boolean;
}
