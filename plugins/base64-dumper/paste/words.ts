/** Tells words and names from base64 by their spelling, since both use the same letters. @module */

/** One part of a name, optionally followed by digits: `KEY`, `token`, `Secret` or `clientID`. */
const NAME_PART = /^([A-Z]*|[A-Z]?[a-z]+|[A-Z]?[a-z]{2,}([A-Z][a-z]{2,}|[A-Z]{2,5}$)+)\d*$/;
/** Common words that are too short to be recognised by their spelling. */
const SHORT_WORD = /^([Hh]i|[Oo]k|OK|[Nn]o|AUTH|FYI)$/;
/** 3 to 40 characters. Fewer than 5 must include two lower-case letters in a row. */
const WORD_SHAPE = /^(?=.*[a-z]{2}|.{5})[A-Za-z][\w.-]{2,39}$/;
/** Letters, digits and simple punctuation, or at least five printable ASCII characters. */
const READABLE_TEXT = /^([a-z\d\n ,.?!]+|[ -~]{5,})$/i;

/** Whether `text` is spelled like an identifier, and does not decode to readable text. */
export function isName(text: string): boolean {
  const parts = text.split(/[\W_]/);
  // AAA is how zero bytes look in base64.
  if (text.includes("AAA") || !parts.every((part) => NAME_PART.test(part))) return false;
  // No base64 value has a single digit in its last group of four.
  const isDecodable = parts.length === 1 && text.length >= 3 && text.length % 4 !== 1;
  return !isDecodable || !READABLE_TEXT.test(atob(text));
}

/** Whether `text` is a number, or a name that can be pronounced. */
export function isWord(text: string): boolean {
  if (/^\d{3,}$/.test(text) || SHORT_WORD.test(text)) return true;
  const hasVowel = /[aeiouy]/i.test(text);
  const hasFiveConsonantsInARow = /[^aeiouy\d_.-]{5}/i.test(text);
  return hasVowel && !hasFiveConsonantsInARow && WORD_SHAPE.test(text) && isName(text);
}

/**
 * Whether `text` starts with a word that is not simply a line of wrapped base64. Wrapped lines all
 * have the same length, except that the last may be shorter.
 */
export function startsWithStrayWord(text: string): boolean {
  // The lengths of the first three runs of base64 characters. A missing run is undefined.
  const [first, second, third] = text.matchAll(/[\w+/=.-]+/g).map(([run]) => run.length);
  const fitsWrapping = third ? second === first && third <= first : second <= first;
  return isWord(text.slice(0, first)) && !fitsWrapping;
}
