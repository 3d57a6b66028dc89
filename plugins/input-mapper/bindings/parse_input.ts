import { Problem, quote } from "../../../core/mod.ts";
import { findName, isCharacter, isModifier, isMomentary, properName } from "./key_names.ts";

/** The most keys that are held together in one step. */
export const MAX_STEP_KEYS = 6;
/** The most steps in a sequence. */
export const MAX_STEPS = 16;

/** The most characters in an input. */
export const MAX_INPUT_LENGTH = 400;
/** Begins the input of a scan. Its text follows, or the start of that and a `*`. */
export const SCAN = "Scan:";

/** Finds the `ctrl-` of `ctrl-c`. The first branch skips a name such as `Gesture:alt-up`. */
const MODIFIER_WITH_HYPHEN = /:[\w-]*|\b(ctrl|control|alt|shift|meta|super|cmd)-(?=\S)/gi;

/** The proper names of inputs that happen together, modifiers first. */
export type Step = readonly string[];

/** A save reads every input several times, and most of them as the last save did. */
const parsed = new Map<string, readonly Step[]>();
const MAX_REMEMBERED = 20_000;

/** Reads `ctrl+j`, the chord `KeyJ+KeyK` or the sequence `g g`, or throws a 422. */
export function parseInput(text: string): readonly Step[] {
  if (parsed.size >= MAX_REMEMBERED) parsed.clear();
  if (!parsed.has(text)) {
    requireShort(text);
    // What a scanner reads may hold spaces and plus signs.
    const [, scanned] = /^\s*scan:(.+)$/is.exec(text) ?? [];
    parsed.set(text, scanned ? [[SCAN + scanned]] : parseSteps(text, properName));
  }
  return parsed.get(text)!;
}

/** A schema calls these parsers even after its own check of the length has failed. */
function requireShort(text: string): void {
  if (text.length <= MAX_INPUT_LENGTH) return;
  // A schema counts code points, which take up to two units each.
  if ([...text.slice(0, 2 * MAX_INPUT_LENGTH + 1)].length <= MAX_INPUT_LENGTH) return;
  throw new Problem(
    422,
    `${quote(text)} has more than ${MAX_INPUT_LENGTH} characters. Shorten it.`,
  );
}

function parseSteps(text: string, nameOf: typeof properName): Step[] {
  const words = joinSplitNames(text.trim())
    .replace(MODIFIER_WITH_HYPHEN, (whole, modifier) => modifier ? `${modifier}+` : whole)
    .split("+").map((part) => part.trim()).join("+")
    .split(/(?<=\w),\s*|\s+/);
  if (words.length > MAX_STEPS) {
    throw new Problem(422, `${quote(text)} has more than ${MAX_STEPS} steps. Shorten it.`);
  }
  const steps = words.map((word) => parseStep(word, text, nameOf));
  const momentary = steps.flat().filter(isMomentary);
  if (momentary.length > (steps.length > 1 ? 0 : 1)) {
    const rule = "cannot be held, so it goes only with keys that are, and in no sequence";
    throw new Problem(422, `${quote(momentary[0])} ${rule}.`);
  }
  return steps;
}

/** Reads keys to send. A single character stays one, as its key depends on the layout. */
export function parseKeys(text: string): Step[] {
  requireShort(text);
  return parseSteps(text.normalize(), (typed) => isCharacter(typed) ? typed : properName(typed));
}

/** The same text for every spelling and order of one step. */
export function stepId(step: Step): string {
  return step.toSorted().join("+");
}

/** Makes one word of `page up` and `left ctrl`, which would otherwise read as sequences. */
function joinSplitNames(text: string): string {
  return text.replace(
    /(?<![\w:])([a-z]{2,}) +(?=(\w+))/gi,
    (whole, first: string, next: string) => {
      const joined = findName(first + next);
      return joined && (isModifier(joined) || !findName(first)) ? first : whole;
    },
  );
}

function parseStep(word: string, text: string, nameOf: typeof properName): Step {
  const typed = word.split("+");
  if (typed.includes("")) {
    throw new Problem(422, `${quote(text)} lacks a key. Write it as "Control+KeyJ" is written.`);
  }
  if (typed.length > MAX_STEP_KEYS) {
    throw new Problem(422, `${quote(word)} has more than ${MAX_STEP_KEYS} keys. Use fewer.`);
  }
  const names = typed.map((name) => nameOf(name));
  if (new Set(names).size < names.length) {
    throw new Problem(422, `${quote(word)} names a key twice. Put a space between presses.`);
  }
  return [...names.filter(isModifier), ...names.filter((name) => !isModifier(name))];
}
