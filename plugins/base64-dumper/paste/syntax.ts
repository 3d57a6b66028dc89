import { BlockChecker } from "./block_checker.ts";
import { Blocks } from "./blocks.ts";
import { Commentary } from "./commentary.ts";
import { Cursor } from "./cursor.ts";
import type { Fault } from "./fault.ts";
import { labelAt } from "./names.ts";
import * as pattern from "./patterns.ts";

/** One way to read a text. */
export interface Reading {
  /** Whether only what stands in armour is data. */
  armoured: boolean;
  /** Which of `,` and `.` are digits. */
  digits: string;
  /** Which of them part values. */
  separators: string;
  /** Whether they could be either, so that each is a fault before it is a digit. */
  doubtful?: boolean;
}

/** Told of every piece of the text in order, with its digits and how many its block had before. */
export type Trace = (text: string, digits: string, before: number) => void;

/** Tells the digits in pasted text from what wraps them, and where one block ends. */
export class Syntax {
  readonly blocks: Blocks = new Blocks();
  readonly cursor: Cursor = new Cursor();
  readonly commentary: Commentary;
  readonly checker: BlockChecker;
  #reading: Reading;
  #onFault: (fault: Fault) => void;
  #digits = "";
  /** The separators that may follow the quote that has just closed. */
  #separators = "";
  #closingQuotes = "";
  /** What the open or next block has been announced as. */
  #after: "label" | "key type" | undefined;
  /** Which part of a JSON Web Token this is, from 1; 0 outside of one. */
  #tokenPart = 0;

  constructor(reading: Reading, onFault: (fault: Fault) => void) {
    this.#reading = reading;
    this.#onFault = onFault;
    this.commentary = new Commentary(this.cursor, reading.armoured);
    this.checker = new BlockChecker(this.cursor, this.blocks, onFault);
  }

  /** Reads `more`. Unless it is the `last`, enough waits that no pattern sees where it ends. */
  read(more: string, last: boolean, trace?: Trace): void {
    const { cursor, blocks, commentary } = this;
    cursor.extend(more);
    const end = cursor.text.length - (last ? 0 : pattern.LOOKAHEAD);
    let tried = last || trace !== undefined;
    while (cursor.at < end) {
      const before = blocks.length;
      this.#digits = "";
      const space = commentary.space();
      const piece = space || this.#piece();
      if (!space) cursor.behind = "text";
      trace?.(piece, this.#digits, before);
      cursor.skip(piece);
      if (tried || !this.#digits || blocks.length < 3 || this.#tokenPart > 0) continue;
      tried = true;
      this.#lines(end);
    }
    if (last) this.checker.end();
    if (last && commentary.zone === "pem") this.#fault("unended", "-----BEGIN");
  }

  /** Does the steps up to `end` at once, if only digits and line breaks are in sight. */
  #lines(end: number): void {
    const { cursor } = this;
    const lines = cursor.text.slice(cursor.at, end).trimEnd();
    const plain = !/[^\w+/\r\n-]|---/.test(cursor.text.slice(end - 1));
    const boundary = this.commentary.zone === "mime" && lines.includes("-");
    if (plain && !boundary && this.blocks.pushLines(lines)) cursor.skip(lines);
  }

  // Each of these reads one kind of thing and gives its text, or "" if it is not here.

  #piece(): string {
    const { cursor, commentary, blocks } = this;
    const character = cursor.text[cursor.at];
    if (this.#after === "key type" && cursor.behind === "space") {
      this.checker.end();
      commentary.restOfLine = "comment";
      this.#closingQuotes = "";
      this.#after = undefined;
    }
    const margin = commentary.zone === "outside" && cursor.behind === "margin" &&
      cursor.match(pattern.MARGIN);
    if (margin) return this.#fault("margin", margin);
    return this.#apart(commentary.boundary()) || commentary.text(blocks.length > 0) ||
      this.#apart(this.#wrapper(character)) || this.#label() || this.#quote(character) ||
      this.#content(character, cursor.match(pattern.DIGITS) || character) || this.#escape() ||
      this.#fault(character === "=" ? "padding" : "illegal", cursor.match(/[^]/uy));
  }

  /** Ends the block before `piece`, if there is one. */
  #apart(piece: string, by?: "quote"): string {
    if (!piece) return "";
    this.checker.end(by);
    this.#separators = "";
    this.#tokenPart = 0;
    return piece;
  }

  #wrapper(character: string): string {
    const { cursor, commentary, blocks: { length } } = this;
    const apart = cursor.behind !== "text";
    const checksum = cursor.match(pattern.CHECKSUM);
    if (checksum) {
      const whole = length % 4 === 0 && this.checker.owedPadding === 0;
      const placed = commentary.zone === "pem"
        ? whole || apart
        : whole && cursor.behind === "margin";
      return placed ? checksum : "";
    }
    const fault = commentary.fault(apart || length === 0);
    if (fault) return this.#fault(...fault);
    if (!apart && length > 0) return cursor.match(pattern.FENCE);
    if (apart && this.#tokenPart > 2 && cursor.match(/eyJ/y)) this.#apart("eyJ");
    return cursor.match(pattern.FENCE) || cursor.match(pattern.PREFIX) ||
      (length > 0 || this.#closingQuotes ? "" : cursor.match(/b(?=["'])/y)) ||
      (cursor.behind !== "margin" || this.#separators.includes(character)
        ? ""
        : commentary.marker());
  }

  #label(): string {
    const { cursor, commentary, blocks } = this;
    if (commentary.zone !== "none" || blocks.length > 0 && cursor.behind !== "margin") return "";
    if (this.#after === "key type" && blocks.length === 0 && cursor.behind === "margin") {
      this.#after = undefined;
    }
    const keyType = cursor.behind === "margin" && this.#apart(cursor.match(pattern.KEY_TYPE));
    if (keyType) this.#after = "key type";
    if (keyType) return commentary.ignore("key type", keyType);

    const labelled = this.#after === "label";
    const quoted = this.#closingQuotes !== "";
    const label = labelAt(cursor, { digits: blocks.length, quoted, labelled });
    if (!label) return "";
    // Of several values, some are likely plain words.
    const several = labelled || blocks.count > 0 || cursor.match(pattern.MAIL_HEADER);
    this.#apart(label.text);
    this.#after = "label";
    if (label.clear && !several) return commentary.ignore("label", label.text);
    return this.#fault(label.clear ? "labels" : "name", label.text);
  }

  #quote(character: string): string {
    if (this.#closingQuotes.includes(character)) {
      const plus = this.blocks.length % 4 > 0 && this.cursor.match(pattern.PLUS);
      if (plus) return plus;
      if (this.blocks.length > 0 && this.cursor.match(/.(?!b["'])[\w/]/y)) return "";
      this.#apart(character, "quote");
      [this.#closingQuotes, this.#separators] = ["", ",;+]}"];
      return character;
    }
    if (this.blocks.length > 0 || this.#closingQuotes || !pattern.QUOTES.has(character)) return "";
    [this.#closingQuotes, this.#separators] = [pattern.QUOTES.get(character)!, ""];
    return character;
  }

  #content(character: string, digits: string): string {
    const { blocks, checker } = this;
    const mark = character === "." || character === ",";
    const cut = character === "." && !this.#reading.digits.includes(".") &&
      this.cursor.match(/\.{3}/y);
    if (cut) return this.#fault("cut", cut);
    if (".=".includes(character) && pattern.JSON_OBJECT.test(blocks.head)) this.#tokenPart ||= 1;
    if (character === "=") return checker.pad() ? character : "";
    if (mark && this.#tokenPart > 0) {
      checker.end();
      this.#tokenPart = character === "." ? this.#tokenPart + 1 : 0;
    } else if ((checker.padded ? ",;." : this.#separators).includes(character)) return character;
    else if (this.#reading.separators.includes(character)) checker.end("separator");
    else if (!mark) return /^[\w+/-]/.test(character) ? this.#data(digits) : "";
    else {
      const digit = this.#reading.digits.includes(character);
      if (!digit || this.#reading.doubtful) this.#fault("mark", character);
      if (digit) return this.#data(character);
    }
    return character;
  }

  #data(digits: string): string {
    const labelled = this.#after === "label";
    const watched = this.commentary.zone === "none" || this.checker.padded;
    const word = watched && this.#tokenPart === 0 && this.checker.strayWord(labelled);
    if (word) return this.#fault(labelled ? "labels" : "word", word);
    this.#separators = "";
    this.checker.push(digits);
    return this.#digits = digits;
  }

  #escape(): string {
    const escape = this.cursor.match(pattern.ESCAPE);
    if (!escape) return "";
    const character = escape === "\\/" ? "/" : String.fromCharCode(parseInt(escape.slice(-2), 16));
    return this.#content(character, character) && escape;
  }

  #fault(kind: Fault["kind"], character: string): string {
    this.#onFault({ kind, character, ...this.cursor.place() });
    return character;
  }
}
