/**
 * Parses inputs as people write them. An input is a list of *steps*, separated by spaces or commas.
 * A step is one or more names that are pressed together, joined by `+`. For example, `ctrl+x s` is
 * parsed as `[["Control", "KeyX"], ["KeyS"]]`.
 *
 * @module
 */

import { Problem, quote } from "../../../core/mod.ts";
import { canonicalName, findName, isCharacter, isModifier, isMomentary } from "./key_names.ts";

/** The maximum number of keys in one step. */
export const MAX_STEP_KEYS = 6;
/** The maximum number of steps in a sequence. */
export const MAX_STEPS = 16;
/** The maximum number of characters in an input. */
export const MAX_INPUT_LENGTH = 400;

/** The prefix of a scan input. `Scan:42` matches a whole text, and `Scan:978*` its start. */
export const SCAN_PREFIX = "Scan:";

/** Matches the `ctrl-` of `ctrl-c`. The first alternative skips a name such as `Gesture:alt-up`. */
const MODIFIER_WITH_HYPHEN = /:[\w-]*|\b(ctrl|control|alt|shift|meta|super|cmd)-(?=\S)/gi;
/** Matches spaces, or a comma directly after a name. Any other comma is the comma key. */
const STEP_SEPARATOR = /(?<=\w),\s*|\s+/;
/** In `page up`, matches `page` with the spaces after it, and captures `page` and `up`. */
const WORD_BEFORE_WORD = /(?<![\w:])([a-z]{2,}) +(?=(\w+))/gi;

/** The canonical names of the inputs that are pressed together, with modifiers first. */
export type Step = readonly string[];

/** Returns the canonical name for a spelling, or throws a 422. */
type ParseName = (spelling: string) => string;

/** A save parses every input several times, and most inputs are the same as in the last save. */
const cache = new Map<string, readonly Step[]>();
const MAX_CACHED_INPUTS = 20_000;

/** Parses an input such as `ctrl+j`, `KeyJ+KeyK` or `g g`. Throws a 422 if it is invalid. */
export function parseInput(text: string): readonly Step[] {
  if (cache.size >= MAX_CACHED_INPUTS) cache.clear();
  if (!cache.has(text)) {
    validateLength(text);
    // A scanned text is not split, because it may contain spaces and plus signs.
    const [, scannedText] = /^\s*scan:(.+)$/is.exec(text) ?? [];
    cache.set(text, scannedText ? [[SCAN_PREFIX + scannedText]] : parseSteps(text, canonicalName));
  }
  return cache.get(text)!;
}

/**
 * Parses the keys that an effect sends. A single character is left as it is, because the key that
 * types it depends on the layout.
 */
export function parseKeys(text: string): Step[] {
  validateLength(text);
  const parseName: ParseName = (name) => isCharacter(name) ? name : canonicalName(name);
  return parseSteps(text.normalize(), parseName);
}

/** Returns an id for a step that does not depend on the order of its keys. */
export function stepId(step: Step): string {
  return step.toSorted().join("+");
}

/**
 * Throws a 422 if `text` is too long. The config's schema also checks the length, but it calls the
 * parsers of this file even if that check fails.
 */
function validateLength(text: string): void {
  if (text.length <= MAX_INPUT_LENGTH) return;
  // The schema counts code points, and a code point takes up to two UTF-16 units.
  const codePoints = [...text.slice(0, 2 * MAX_INPUT_LENGTH + 1)];
  if (codePoints.length <= MAX_INPUT_LENGTH) return;
  throw new Problem(
    422,
    `${quote(text)} has more than ${MAX_INPUT_LENGTH} characters. Shorten it.`,
  );
}

function parseSteps(text: string, parseName: ParseName): Step[] {
  const stepTexts = splitIntoSteps(text);
  if (stepTexts.length > MAX_STEPS) {
    throw new Problem(422, `${quote(text)} has more than ${MAX_STEPS} steps. Shorten it.`);
  }
  const steps = stepTexts.map((stepText) => parseStep(stepText, text, parseName));

  const momentaryInputs = steps.flat().filter(isMomentary);
  const maxMomentaryInputs = steps.length > 1 ? 0 : 1;
  if (momentaryInputs.length > maxMomentaryInputs) {
    throw new Problem(
      422,
      `${quote(momentaryInputs[0])} cannot be held, so it cannot be part of a sequence. ` +
        "Use it alone, or together with keys that can be held.",
    );
  }
  return steps;
}

/** Splits `ctrl-x, page up` into `ctrl+x` and `pageup`. */
function splitIntoSteps(text: string): string[] {
  const withPlusSigns = joinTwoWordNames(text.trim())
    .replace(MODIFIER_WITH_HYPHEN, (match, modifier) => modifier ? `${modifier}+` : match);
  const withoutSpacesAroundPlus = withPlusSigns.split("+").map((part) => part.trim()).join("+");
  return withoutSpacesAroundPlus.split(STEP_SEPARATOR);
}

/** Joins names such as `page up` and `left ctrl`, which would otherwise be parsed as sequences. */
function joinTwoWordNames(text: string): string {
  return text.replace(WORD_BEFORE_WORD, (wordAndSpaces, word: string, nextWord: string) => {
    const joinedName = findName(word + nextWord);
    if (!joinedName) return wordAndSpaces;
    // If the first word is itself a key, as in `left ctrl`, the two are joined only for a modifier.
    return isModifier(joinedName) || !findName(word) ? word : wordAndSpaces;
  });
}

function parseStep(stepText: string, wholeText: string, parseName: ParseName): Step {
  const spellings = stepText.split("+");
  if (spellings.includes("")) {
    throw new Problem(
      422,
      `${quote(wholeText)} is missing a key. Write a key or a combination, such as "Control+KeyJ".`,
    );
  }
  if (spellings.length > MAX_STEP_KEYS) {
    throw new Problem(422, `${quote(stepText)} has more than ${MAX_STEP_KEYS} keys. Use fewer.`);
  }
  const names = spellings.map((spelling) => parseName(spelling));
  if (new Set(names).size < names.length) {
    throw new Problem(422, `${quote(stepText)} names a key twice. Put a space between presses.`);
  }
  return [...names.filter(isModifier), ...names.filter((name) => !isModifier(name))];
}
