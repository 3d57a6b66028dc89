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

/** Whether `upper` is on the line before `lower`. */
export function isAbove(upper: Row | undefined, lower: Row): boolean {
  return upper?.line === lower.line - 1;
}

/** The cells of a text, and Papa Parse's code for its first misplaced or missing quote. */
type Parsed = { cells: string[]; error?: string };

/** A row whose last cell has an open quote. */
interface OpenRow {
  line: number;
  text: string;
  /** How many cells it has so far, and its length up to the last line that began a cell. */
  cellCount: number;
  parsedLength: number;
}

/** Splits lines into rows. It is fed by the line, so that a comment cannot open a quote. */
export class Splitter {
  #mark: string;
  #parser: Papa.Parser;
  #padding: RegExp;
  #line = 0;
  #open: OpenRow | undefined;

  /** `cuts` are the positions at which aligned columns part. */
  constructor(delimiter: Delimiter, readonly comments: boolean, readonly cuts?: number[]) {
    this.#mark = DELIMITERS[delimiter] || "\0";
    this.#parser = new Papa.Parser({ delimiter: this.#mark, newline: "\n" });
    this.#padding = new RegExp(`(^|[${this.#mark}]) +(?=")`, "g");
  }

  /** The row that this line completes, if any. */
  push(line: string): Row | undefined {
    this.#line++;
    if (this.#open) return this.#continue(this.#open, line);
    const parsed = this.#split(line);
    const row = this.#row(this.#line, line, parsed);
    if (parsed.error !== "MissingQuotes" || row.comment || row.fault) return row;
    this.#open = { ...row, cellCount: row.cells.length, parsedLength: line.length };
  }

  /** The row that the text ends in the middle of, if any. */
  end(): Row | undefined {
    return this.#open && this.#unfinished(this.#open, "a quote is opened and never closed.");
  }

  /** Parses only the new line, and the whole row once it ends, so that the time stays linear. */
  #continue(open: OpenRow, line: string): Row | undefined {
    const text = `${open.text}\n${line}`;
    if (text.length > MAX_ROW) {
      this.#open = undefined;
      return this.#unfinished(open, `a quote is opened, and ${TOO_LONG}`);
    }
    open.text = text;
    if (!line.replaceAll('""', "").includes('"')) return;
    const { cells, error } = this.#parse(`"${line}`);
    open.cellCount += cells.length - 1;
    open.parsedLength = text.length;
    if (error === "MissingQuotes" && open.cellCount <= MAX_CELLS) return;
    this.#open = undefined;
    return this.#row(open.line, text, this.#parse(text));
  }

  #unfinished({ line, text, parsedLength }: OpenRow, fault: string): Row {
    const parsed = text.slice(0, parsedLength);
    return { ...this.#row(line, parsed, this.#parse(parsed)), text, fault };
  }

  #row(line: number, text: string, { cells, error }: Parsed): Row {
    const comment = this.comments && COMMENT.test(text);
    let reach = cells.length;
    while (reach > 0 && cells[reach - 1] === "") reach--;
    if (RULE.test(text)) reach = 0;
    const row: Row = { line, text, cells, reach, comment, strayQuote: error === "InvalidQuotes" };
    if (cells.length > MAX_CELLS) {
      row.fault = `it has over ${MAX_CELLS} cells. Put each value on its own line.`;
    }
    return row;
  }

  #split(line: string): Parsed {
    const aligned = this.cuts && line !== "" && cutAt(line, this.cuts);
    return aligned ? { cells: aligned } : this.#parse(line);
  }

  #parse(text: string): Parsed {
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
