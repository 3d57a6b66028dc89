// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { splitAligned } from "./aligned.ts";
import type { TableErrorDetails } from "./errors.ts";
import { MAX_ROW_CHARACTERS, ROW_TOO_LONG } from "./lines.ts";
import { type Delimiter, DELIMITERS } from "./options.ts";

/** The maximum number of cells in a row, as in Excel. */
const MAX_CELLS = 16_384;
/** The start of a comment. A spreadsheet's error values, such as #N/A, are not comments. */
export const COMMENT = /^\s*(#(?!N\/A|NV\b|[A-Z/\d]+[!?])|\/\/ )/;
/**
 * A line that counts as empty: a table's border such as `+---+`, a Markdown code fence, or a
 * database client's footer such as `(2 rows)` or `Time: 1.5 ms`.
 */
const DECORATION =
  /^(?=[-=+|:\s─-╿]*$).*([-=─═]{3}|[:|]--|--:)|^```\w*$|^[([]?\d+ rows?(\)| in set| affected| x \d)|^Time: [\d.,]+ ms/;

const TOO_MANY_CELLS: TableErrorDetails = {
  code: "csv-too-many-cells",
  cause: `it has over ${MAX_CELLS} cells.`,
  fix: "Put each value on its own line.",
};
const UNCLOSED_QUOTE: TableErrorDetails = {
  code: "csv-unclosed-quote",
  cause: "a quote is opened and never closed.",
  fix: "Close the quote, or remove it.",
};
const QUOTED_ROW_TOO_LONG: TableErrorDetails = {
  ...ROW_TOO_LONG,
  cause: `a quote is opened, and ${ROW_TOO_LONG.cause}`,
};

/** One record. It spans several lines if a quoted cell contains line breaks. */
export interface Row {
  /** The line on which the row starts, counted from 1. */
  line: number;
  text: string;
  /** Unquoted and trimmed. */
  cells: string[];
  /** The number of cells without the empty ones at the end. It is 0 for a decorative line. */
  usedWidth: number;
  isComment: boolean;
  /** Whether a cell starts with a quote that does not enclose the whole cell. */
  hasStrayQuote: boolean;
  /** Why the row cannot be read. */
  error?: TableErrorDetails;
}

/** Whether `upper` starts on the line before `lower`. */
export function isDirectlyAbove(upper: Row | undefined, lower: Row): boolean {
  return upper?.line === lower.line - 1;
}

interface ParsedCells {
  cells: string[];
  /** Papa Parse's code for the first misplaced or missing quote. */
  quoteError?: string;
}

/** A row whose last cell has a quote that is not closed yet. */
interface OpenRow {
  line: number;
  text: string;
  cellCount: number;
  /** The length of `text` up to the end of the last line that was parsed. */
  parsedLength: number;
}

/** Turns lines into rows. It works line by line, so that a quote in a comment has no effect. */
export class RowSplitter {
  #delimiter: string;
  #parser: Papa.Parser;
  /** Papa Parse recognises a quote only directly after the delimiter. */
  #spacesBeforeQuote: RegExp;
  #line = 0;
  #openRow: OpenRow | undefined;

  /** With `columnBreaks`, lines are split at those positions wherever that cuts no word. */
  constructor(
    delimiter: Delimiter,
    readonly hasComments: boolean,
    readonly columnBreaks?: number[],
  ) {
    // No text contains a zero byte, so that delimiter splits nothing.
    this.#delimiter = DELIMITERS[delimiter] || "\0";
    this.#parser = new Papa.Parser({ delimiter: this.#delimiter, newline: "\n" });
    this.#spacesBeforeQuote = new RegExp(`(^|[${this.#delimiter}]) +(?=")`, "g");
  }

  /** Returns the row that this line completes, if any. */
  push(text: string): Row | undefined {
    this.#line++;
    if (this.#openRow) return this.#continueRow(this.#openRow, text);
    const parsed = this.#split(text);
    const row = this.#createRow(this.#line, text, parsed);
    if (parsed.quoteError !== "MissingQuotes" || row.isComment || row.error) return row;
    const cellCount = row.cells.length;
    this.#openRow = { line: row.line, text, cellCount, parsedLength: text.length };
  }

  /** If the text ends inside a quoted cell, returns that row with an error. */
  end(): Row | undefined {
    return this.#openRow && this.#createUnfinishedRow(this.#openRow, UNCLOSED_QUOTE);
  }

  /** Parses only the new line, and the whole row once it ends, so that the time stays linear. */
  #continueRow(open: OpenRow, nextLine: string): Row | undefined {
    const text = `${open.text}\n${nextLine}`;
    if (text.length > MAX_ROW_CHARACTERS) {
      this.#openRow = undefined;
      return this.#createUnfinishedRow(open, QUOTED_ROW_TOO_LONG);
    }
    open.text = text;
    const mayCloseQuote = nextLine.replaceAll('""', "").includes('"');
    if (!mayCloseQuote) return undefined;
    // The added quote makes the parser start inside the quoted cell.
    const { cells, quoteError } = this.#parse(`"${nextLine}`);
    open.cellCount += cells.length - 1;
    open.parsedLength = text.length;
    if (quoteError === "MissingQuotes" && open.cellCount <= MAX_CELLS) return undefined;
    this.#openRow = undefined;
    return this.#createRow(open.line, text, this.#parse(text));
  }

  #createUnfinishedRow({ line, text, parsedLength }: OpenRow, error: TableErrorDetails): Row {
    const parsedText = text.slice(0, parsedLength);
    return { ...this.#createRow(line, parsedText, this.#parse(parsedText)), text, error };
  }

  #createRow(line: number, text: string, { cells, quoteError }: ParsedCells): Row {
    const isComment = this.hasComments && COMMENT.test(text);
    let usedWidth = cells.length;
    while (usedWidth > 0 && cells[usedWidth - 1] === "") usedWidth--;
    if (DECORATION.test(text)) usedWidth = 0;
    const hasStrayQuote = quoteError === "InvalidQuotes";
    const row: Row = { line, text, cells, usedWidth, isComment, hasStrayQuote };
    if (cells.length > MAX_CELLS) row.error = TOO_MANY_CELLS;
    return row;
  }

  #split(text: string): ParsedCells {
    const cells = this.columnBreaks && text !== "" && splitAligned(text, this.columnBreaks);
    return cells ? { cells } : this.#parse(text);
  }

  /** Splits at the delimiter. Papa Parse is needed only for a text with quotes. */
  #parse(text: string): ParsedCells {
    if (this.#delimiter === " ") text = text.trim().replace(/[ \t]+/g, " ");
    let cells: string[] | undefined;
    let quoteError: string | undefined;
    if (text.includes('"')) {
      if (text.includes(' "')) text = text.replace(this.#spacesBeforeQuote, "$1");
      const { data, errors }: Papa.ParseResult<string[]> = this.#parser
        .parse(text.endsWith(" ") ? text.trimEnd() : text, 0, false);
      quoteError = errors[0]?.code;
      if (quoteError !== "InvalidQuotes") cells = data[0].slice(0, MAX_CELLS + 1);
    }
    // A Markdown table may have bold cells, such as **Total**.
    if (this.#delimiter === "|") text = text.replaceAll("**", "");
    cells ??= text.split(this.#delimiter, MAX_CELLS + 1);
    return { cells: cells.map((cell) => cell.trim()), quoteError };
  }
}
