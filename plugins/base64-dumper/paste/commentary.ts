import type { Cursor } from "./cursor.ts";
import type { Fault } from "./fault.ts";
import * as pattern from "./patterns.ts";

const { ARMOURS } = pattern;
const KINDS = Object.keys(ARMOURS) as (keyof typeof ARMOURS)[];
const PIECE = /\w{1,256}|[^]/uy;
const FOLD = /\r?\n[ \t]+\S/y;

/** Reads what holds no data: white space, armour, the text outside it, and comments. */
export class Commentary {
  /** The armour that the cursor is in; `none` in a text that has none. */
  zone: keyof typeof ARMOURS | "outside" | "none";
  /** How many characters were passed over, by what they were. */
  readonly ignored: Map<string, number> = new Map();
  /** What the rest of this line is, if it is no data; "" is a part of the armour. */
  restOfLine: string | undefined;
  #cursor: Cursor;
  /** Whether lines end with `\n` spelled out, as in a JSON string. */
  #escaped = false;

  constructor(cursor: Cursor, armoured: boolean) {
    this.#cursor = cursor;
    this.zone = armoured ? "outside" : "none";
  }

  /** Counts `piece` as passed over, and gives it back. */
  ignore(what: string, piece: string): string {
    const { length } = piece.replace(/[\s"'`]/g, "");
    if (what && length) this.ignored.set(what, length + (this.ignored.get(what) ?? 0));
    return piece;
  }

  /** The white space or mail's `>` at the cursor, or "". */
  space(): string {
    const cursor = this.#cursor;
    const piece = cursor.match(pattern.LINE_BREAK);
    const escaped = piece > " " && !/[\r\n]/.test(piece);
    if (piece && (this.restOfLine === undefined || !escaped || this.#escaped)) {
      const continued = !escaped && piece[0] === "\\" || this.zone === "mime" && cursor.match(FOLD);
      if (!continued) this.restOfLine = undefined;
      this.#escaped = escaped;
      cursor.behind = "margin";
      return piece;
    }
    if (cursor.behind === "margin" && cursor.text[cursor.at] === ">") return ">";
    const blank = cursor.match(pattern.BLANK);
    if (blank && cursor.behind === "text") cursor.behind = "space";
    return blank;
  }

  /** The line that opens or closes armour at the cursor, or "". */
  boundary(): string {
    const { zone } = this;
    const cursor = this.#cursor;
    if (this.restOfLine !== undefined) return "";
    if (zone === "none") {
      // A paste that lacks its first lines may still have its last.
      const end = cursor.match(ARMOURS.pem[1]);
      if (end) this.zone = "outside";
      return end;
    }
    const closing = zone !== "outside" && (zone === "pem" || cursor.behind !== "text") &&
      cursor.match(ARMOURS[zone][1]);
    if (closing) this.zone = zone === "signed" ? "pem" : "outside";
    if (closing || zone === "signed") return closing || "";
    const kind = KINDS.find((kind) => cursor.match(ARMOURS[kind][0]));
    if (!kind) return "";
    this.zone = kind;
    if (kind === "uuencode") this.restOfLine = "";
    return cursor.match(ARMOURS[kind][0]);
  }

  /** The text at the cursor that is no data, or "". Headers stand only where no block is `open`. */
  text(open: boolean): string {
    const { zone } = this;
    const cursor = this.#cursor;
    if (zone !== "none" && this.restOfLine === undefined && cursor.behind === "margin") {
      // A signed message puts "- " before a line that could be taken for armour.
      if (zone === "signed" && cursor.text[cursor.at] === "-") this.restOfLine = "commentary";
      if (zone === "mime" && !open && cursor.match(/[\w-]{1,64}:/y)) this.restOfLine = "commentary";
      if (zone === "pem" && !open && cursor.match(pattern.HEADER)) this.restOfLine = "";
    }
    if (zone === "outside" && cursor.match(ARMOURS.pem[1])) return "";
    const what = zone === "outside" || zone === "signed" ? "commentary" : this.restOfLine;
    if (what !== undefined) return this.ignore(what, cursor.match(PIECE));
    return zone === "none" ? "" : cursor.match(pattern.JOINT);
  }

  /** The start of a comment or of a list's item at the cursor, or "". */
  marker(): string {
    if (this.zone !== "none") return "";
    const comment = this.#cursor.match(pattern.COMMENT);
    if (comment) this.restOfLine = "comment";
    return this.ignore(
      this.restOfLine ?? "list marker",
      comment || this.#cursor.match(pattern.BULLET),
    );
  }

  /** Armour that cannot be read at the cursor, or a data: URL where one may `start`. */
  fault(start: boolean): [Fault["kind"], string] | undefined {
    const cursor = this.#cursor;
    if (!"-–—dD".includes(cursor.text[cursor.at])) return;
    const late = cursor.match(ARMOURS.pem[0]);
    if (late) this.zone = "pem";
    if (late) return ["late", late];
    // Without its BEGIN line, a block would pass for commentary.
    const damaged =
      cursor.match(this.zone === "outside" ? ARMOURS.pem[1] : pattern.DAMAGED_ARMOUR) ||
      (this.zone === "pem" || cursor.behind !== "margin") && cursor.match(/-{5}(?![\w-])/y);
    const url = start && !cursor.match(pattern.PREFIX) && cursor.match(pattern.OTHER_URL);
    if (!damaged && !url) return;
    this.restOfLine = "";
    return url
      ? [url.endsWith(",") ? "url" : "longUrl", url.slice(0, 5)]
      : ["armour", damaged || ""];
  }
}
