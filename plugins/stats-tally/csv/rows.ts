// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { cutAt } from "./aligned.ts";
import { MAX_ROW, TOO_LONG } from "./lines.ts";
import { type Delimiter, DELIMITERS } from "./options.ts";

/** The most cells in a row, as in Excel. */
const MAX_CELLS = 16_384;
/** A spreadsheet's errors, such as #N/A, are cells. */
export const COMMENT = /^\s*(#(?!N\/A|NV\b|[A-Z/\d]+[!?])|\/\/ )/;
/** A ruled line, the fence around pasted text, or what a program prints below its rows. */
const RULE =
  /^(?=[-=+|:\s─-╿]*$).*([-=─═]{3}|[:|]--|--:)|^```\w*$|^[([]?\d+ rows?(\)| in set| affected| x \d)|^Time: [\d.,]+ ms/;

/** One record, which quoted line breaks may spread over several lines. */
export interface Row {
  /** Where it starts, counted from 1. */
  line: number;
  text: string;
  /** Unquoted and trimmed. */
  cells: string[];
  /** How many cells there are up to the last that is not empty; 0 for an empty row or a rule. */
  reach: number;
  comment: boolean;
  /** Whether a cell starts with a quote that does not wrap it. */
  strayQuote: boolean;
  /** Why it cannot be read. */
  fault?: string;
}

/** Splits lines into rows. It is fed by the line, so that a comment cannot open a quote. */
export class Splitter {
  #mark: string;
  #parser: Papa.Parser;
  #padding: RegExp;
  #line = 0;
  #open: Row | undefined;

  /** `cuts` are the positions at which aligned columns part. */
  constructor(delimiter: Delimiter, readonly comments: boolean, readonly cuts?: number[]) {
    this.#mark = DELIMITERS[delimiter] || "\0";
    this.#parser = new Papa.Parser({ delimiter: this.#mark, newline: "\n" });
    this.#padding = new RegExp(`(^|[${this.#mark}]) +(?=")`, "g");
  }

  /** The row that this line completes, if any. */
  push(line: string): Row | undefined {
    const open = this.#open;
    const text = open ? `${open.text}\n${line}` : line;
    this.#line++;
    if (open && text.length > MAX_ROW) {
      this.#open = undefined;
      return { ...open, fault: `a quote is opened, and ${TOO_LONG}` };
    }
    if (open && !line.replaceAll('""', "").includes('"')) return void (open.text = text);

    const comment = this.comments && COMMENT.test(text);
    const { cells, error } = this.#parse(text);
    let reach = cells.length;
    while (reach > 0 && cells[reach - 1] === "") reach--;
    if (RULE.test(text)) reach = 0;
    const strayQuote = error === "InvalidQuotes";
    const row: Row = { line: open?.line ?? this.#line, text, cells, reach, comment, strayQuote };
    if (cells.length > MAX_CELLS) {
      row.fault = `it has over ${MAX_CELLS} cells. Put each value on its own line.`;
    }
    this.#open = error === "MissingQuotes" && !comment && !row.fault ? row : undefined;
    return this.#open ? undefined : row;
  }

  /** The row that the text ends in the middle of, if any. */
  end(): Row | undefined {
    return this.#open && { ...this.#open, fault: "a quote is opened and never closed." };
  }

  #parse(text: string): { cells: string[]; error?: string } {
    const aligned = this.cuts && cutAt(text, this.cuts);
    if (aligned) return { cells: aligned };
    if (this.#mark === " ") text = text.trim().replace(/[ \t]+/g, " ");
    let cells: string[] | undefined;
    let error: string | undefined;
    if (text.includes('"')) {
      if (text.includes(' "')) text = text.replace(this.#padding, "$1");
      const { data, errors }: Papa.ParseResult<string[]> = this.#parser
        .parse(text.endsWith(" ") ? text.trimEnd() : text, 0, false);
      error = errors[0]?.code;
      if (error !== "InvalidQuotes") cells = data[0].slice(0, MAX_CELLS + 1);
    }
    // Markdown's bold.
    if (this.#mark === "|") text = text.replaceAll("**", "");
    cells ??= text.split(this.#mark, MAX_CELLS + 1);
    return { cells: cells.map((cell) => cell.trim()), error };
  }
}
