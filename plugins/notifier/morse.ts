import { quote } from "../../core/mod.ts";
import { type Frame, onOffFrames } from "./frames.ts";

const MAX_CHARACTERS = 100;

// Morse code measures every duration in dots.
const DOT_MS = 150;
const DASH_MS = 3 * DOT_MS;
/** A mark is one dot or dash. */
const MARK_GAP_MS = DOT_MS;
const LETTER_GAP_MS = 3 * DOT_MS;
const WORD_GAP_MS = 7 * DOT_MS;

/** The characters of ITU-R M.1677. Each entry is one character followed by its code. */
const CODE_TABLE = `
  A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M--
  N-. O--- P.--. Q--.- R.-. S... T- U..- V...- W.-- X-..- Y-.-- Z--..
  0----- 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--... 8---.. 9----.
  ..-.-.- ,--..-- :---... ?..--.. '.----. --....- /-..-. (-.--. )-.--.- ".-..-.
  =-...- +.-.-. @.--.-.`;

const CODE_BY_CHARACTER = new Map(
  CODE_TABLE.trim().split(/\s+/).map((entry) => [entry[0], entry.slice(1)]),
);

/** Returns `text` in Morse code, with a word gap before it repeats. Accents are removed. */
export function morseFrames(text = ""): Frame[] {
  // NFD splits "é" into "e" and a combining accent, which `\p{M}` matches.
  const withoutAccents = text.normalize("NFD").replace(/\p{M}/gu, "");
  const message = withoutAccents.trim().toUpperCase();
  if (message === "" || message.length > MAX_CHARACTERS) {
    throw new Error(`expected 1 to ${MAX_CHARACTERS} characters, as in "morse:SOS"`);
  }
  return onOffFrames(message.split(/\s+/).flatMap(durationsOfWord));
}

/** Returns alternating on and off durations. The last gap is lengthened to end the word. */
function durationsOfWord(word: string): number[] {
  return [...word].flatMap(durationsOfLetter).with(-1, WORD_GAP_MS);
}

/** Returns alternating on and off durations. The last gap is lengthened to end the letter. */
function durationsOfLetter(letter: string): number[] {
  const code = CODE_BY_CHARACTER.get(letter);
  if (!code) throw new Error(`Morse code has no ${quote(letter)}; use A to Z and 0 to 9`);
  const durations = [...code].flatMap((mark) => [mark === "." ? DOT_MS : DASH_MS, MARK_GAP_MS]);
  return durations.with(-1, LETTER_GAP_MS);
}
