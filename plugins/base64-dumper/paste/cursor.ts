import type { Place } from "./fault.ts";

/** A position in text that arrives piece by piece. */
export class Cursor {
  /** The text that has arrived, from somewhere before the position. */
  text = "";
  /** The position, as an index of `text`. */
  at = 0;
  /** What lies behind: the start of a line, white space, or anything else. */
  behind: "margin" | "space" | "text" = "margin";
  #dropped = 0;
  #line = 1;
  #lineStart = 0;

  /** Adds `more` text, and forgets what has been read. */
  extend(more: string): void {
    // Joining gives a flat string, which is faster to read than what `+` gives.
    this.text = [this.text.slice(this.at), more].join("");
    this.#dropped += this.at;
    this.at = 0;
  }

  /** What the sticky `pattern` matches here, or "". */
  match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : "";
  }

  /** Where the character here stands, or one that is `ahead` on the same line. */
  place(ahead = 0): Place {
    const offset = this.#dropped + this.at + ahead;
    return { line: this.#line, column: offset - this.#lineStart + 1, offset };
  }

  /** Moves past `piece`, which does not end within a CRLF. */
  skip(piece: string): void {
    for (const mark of "\n\r") {
      for (let at = piece.indexOf(mark); at >= 0; at = piece.indexOf(mark, at + 1)) {
        if (mark === "\r" && piece[at + 1] === "\n") continue;
        this.#line++;
        this.#lineStart = Math.max(this.#lineStart, this.#dropped + this.at + at + 1);
      }
    }
    this.at += piece.length;
  }
}
