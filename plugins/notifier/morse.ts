import { quote } from "../../core/mod.ts";
import { flashes, type Frame } from "./frames.ts";

const DOT_MS = 150;
const MAX_LETTERS = 100;

/** Each character of ITU-R M.1677, followed by its code. */
const CODES = new Map(
  `A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. S...
  T- U..- V...- W.-- X-..- Y-.-- Z--.. 0----- 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--...
  8---.. 9----. ..-.-.- ,--..-- :---... ?..--.. '.----. --....- /-..-. (-.--. )-.--.- ".-..-.
  =-...- +.-.-. @.--.-.`.split(/\s+/).map((entry) => [entry[0], entry.slice(1)]),
);

/** `text` in Morse code, with a word's gap before it starts again. Accents are dropped. */
export function morse(text = ""): Frame[] {
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").trim().toUpperCase();
  if (plain === "" || plain.length > MAX_LETTERS) {
    throw new Error(`expected 1 to ${MAX_LETTERS} characters, as in "morse:SOS"`);
  }
  const dots = plain.split(/\s+/).flatMap((word) => [...word].flatMap(spell).with(-1, 7));
  return flashes(dots.map((length) => length * DOT_MS));
}

/** The marks of one letter and the gaps after them, in dots. */
function spell(letter: string): number[] {
  const code = CODES.get(letter);
  if (!code) throw new Error(`Morse code has no ${quote(letter)}; use A to Z and 0 to 9`);
  return [...code].flatMap((mark) => [mark === "." ? 1 : 3, 1]).with(-1, 3);
}
