import { type Advice, type ErrorKind, SAMPLE_CHARACTERS } from "./errors.ts";
import { FORMATS, MARK_RULES } from "./formats.ts";
import { ZONE_RULES } from "./grammar.ts";
import type { PasteFormat, Rules } from "./rules.ts";
import { Tokenizer } from "./tokenizer.ts";
import { isWord } from "./words.ts";

/** How to read the marks, which are commas and dots. Some alphabets use them as digits. */
export type Marks = "digits" | "separators";

/** The trial of a format stops after this many errors, which is checked after each chunk. */
const MAX_ERRORS = 100;
const TRIAL_CHUNK_CHARACTERS = 4096;
/** A format that reports these errors has recognised the text, so they do not count against it. */
const RECOGNISED_TEXT: ErrorKind[] = ["stray-word", "possible-name", "several-labels"];

/** The result of decoding the sample with one format and one set of rules for commas and dots. */
interface Trial {
  format: PasteFormat;
  markRules: Rules;
  errors: { kind: ErrorKind; line: number }[];
  /** Whether the values have a flaw that no encoder produces, such as wrong padding. */
  isIrregular: boolean;
  hasUnpaddedBlock: boolean;
  /** 0 for a perfect fit, 1 if only `isIrregular`, and otherwise 1 + the number of errors. */
  cost: number;
  /** The decoded bytes, encoded again so that they can be compared as strings. */
  outputBase64: string;
}

/**
 * Returns the format that fits `sample`, the start of a text, best. It also returns the advice to
 * add to any error in the sample.
 */
export function detectFormat(
  sample: string,
  marks?: Marks,
): { format: PasteFormat; advice?: Advice } {
  const isArmoured = hasArmour(sample);
  const markRules = markRulesToTry(sample, marks);
  const trials = formatsToTry(sample, isArmoured)
    .flatMap((format) => markRules.map((rules) => runTrial(sample, format, rules)));
  const [best, ...others] = trials.sort((a, b) => a.cost - b.cost);

  const hasRival = others.some(({ cost, outputBase64 }) =>
    cost === best.cost && outputBase64 !== best.outputBase64
  );
  // Without padding, nothing confirms that a value really ends at the separator.
  const hasUnconfirmedSeparator = best.hasUnpaddedBlock && best.markRules === MARK_RULES.separators;
  const isAmbiguous = best.isIrregular || hasUnconfirmedSeparator || hasRival;
  const format = { ...best.format, isAmbiguous };

  if (sample.length >= SAMPLE_CHARACTERS) {
    return { format, advice: isArmoured ? undefined : "armour-may-follow" };
  }
  return { format, advice: !isAmbiguous && isLenientSafe(best, sample) ? "lenient" : undefined };
}

/** Whether the sample has a line that starts an enclosed value, such as `-----BEGIN …-----`. */
function hasArmour(sample: string): boolean {
  return Object.values(ZONE_RULES.outsideArmour)
    .some(([, pattern, meaning]) => meaning?.enter && pattern.test(sample));
}

function formatsToTry(sample: string, isArmoured: boolean): PasteFormat[] {
  if (isArmoured) return [FORMATS.armoured];
  return Object.values(FORMATS)
    .filter((format) => format !== FORMATS.armoured && (format.signature?.test(sample) ?? true));
}

function markRulesToTry(sample: string, marks: Marks | undefined): Rules[] {
  if (marks) return [{ mark: ["anywhere", /[.,]/, marks === "digits" ? { type: "digits" } : {}] }];
  return /[.,]/.test(sample) ? Object.values(MARK_RULES) : [{}];
}

function runTrial(sample: string, baseFormat: PasteFormat, markRules: Rules): Trial {
  const errors: Trial["errors"] = [];
  const format = { ...baseFormat, last: { ...baseFormat.last, ...markRules } };
  const tokenizer = new Tokenizer((kind, _, { line }) => errors.push({ kind, line }), format);
  for (let at = 0; at < sample.length && errors.length < MAX_ERRORS; at += TRIAL_CHUNK_CHARACTERS) {
    tokenizer.tokenize(sample.slice(at, at + TRIAL_CHUNK_CHARACTERS), false);
  }
  const isWholeText = sample.length < SAMPLE_CHARACTERS;
  tokenizer.tokenize("", isWholeText);

  const { endings } = tokenizer.blocks;
  // The values of one list come from one encoder, which pads either all of them or none.
  const mixesEndings = endings.size > 1 && markRules === MARK_RULES.separators;
  const isIrregular = endings.has("irregular") || mixesEndings;
  const isRecognised = errors.every(({ kind }) => RECOGNISED_TEXT.includes(kind));
  return {
    format,
    markRules,
    errors,
    isIrregular,
    hasUnpaddedBlock: endings.has("unpadded"),
    cost: isRecognised ? Number(isIrregular) : 1 + Math.min(errors.length, MAX_ERRORS),
    outputBase64: tokenizer.blocks.take().toBase64(),
  };
}

/** Whether skipping the errors of `trial` is likely to produce the right bytes. */
function isLenientSafe(trial: Trial, sample: string): boolean {
  const { errors, cost, hasUnpaddedBlock, outputBase64 } = trial;
  if (cost > MAX_ERRORS || errors.some(({ kind }) => kind !== "illegal-character")) return false;
  // An illegal character may have replaced a digit. Without padding, the length does not reveal
  // that, so the output has to be readable text.
  const unreadableCharacter = /[^\t-~]/;
  if (hasUnpaddedBlock && unreadableCharacter.test(atob(outputBase64))) return false;
  // A line with an illegal character and a word is probably prose, whose letters would be decoded.
  const linesWithErrors = new Set(errors.map(({ line }) => line));
  return !sample.split(/\r\n?|\n/)
    .some((text, index) => linesWithErrors.has(index + 1) && text.split(/[^\w+/]/).some(isWord));
}
