/**
 * Reads one column of numbers from a CSV file, a spreadsheet export or a program's output. The
 * delimiter, the header and the decimal mark are detected. If a text can be read in two ways that
 * produce different numbers, it is refused, and the error names the option that decides.
 *
 * The reader works in four stages, shown here for this text:
 *
 * ```text
 * Fuel log
 * day;litres
 * Mon;40,5
 * Tue;38
 * Total;78,5
 * ```
 *
 * 1. **Split the bytes into lines** (`lines.ts`), in any encoding. The first 200 lines with content
 *    are buffered as a sample.
 * 2. **Detect the table layout** (the delimiter, the header and the columns) from the sample
 *    (`layout.ts`). Each delimiter is tried with each place where the table could start
 *    (`table.ts`, `table_start.ts`), and the combination with the fewest lines that do not fit
 *    wins. Here that is semicolons, with a header on line 2 below a title. Only `litres` holds
 *    numbers, so that column is chosen (`columns.ts`).
 * 3. **Split the lines into rows** of cells (`rows.ts`), starting again from line 1.
 * 4. **Read the rows** (`table_reader.ts`). `40,5` shows that the decimal mark is a comma
 *    (`notation.ts`), and the last row is recognised as a total (`summaries.ts`). The caller's
 *    `Sink` receives 40.5 and 38, and the notes say that lines 1 and 5 were skipped.
 *
 * After the sample, the text streams through stages 1, 3 and 4 in bounded memory.
 *
 * @module
 */

import { Problem } from "../../../core/mod.ts";
import { TableError } from "./errors.ts";
import { findLayout, type Layout } from "./layout.ts";
import { LineSplitter } from "./lines.ts";
import type { ColumnOptions } from "./options.ts";
import { formatPhrase, type Phrase } from "./phrase.ts";
import { COMMENT, RowSplitter } from "./rows.ts";
import { type Sink, TableReader } from "./table_reader.ts";

// The sample ends at the first of these four limits. The first two count only lines with content,
// which excludes empty lines, comments, and any lines above the one that `header` names.
const MAX_CONTENT_LINES = 200;
const MAX_CONTENT_CHARACTERS = 128 * 1024;
const MAX_SAMPLE_LINES = 10_000;
const MAX_SAMPLE_CHARACTERS = 2 * 1024 * 1024;
/** A longer line counts as this long, so that very wide rows still make a sample of eight lines. */
const MAX_COUNTED_LINE_LENGTH = MAX_CONTENT_CHARACTERS / 8;

export interface ColumnResult<T extends Sink> {
  /** The sink that has received the numbers. */
  sink: T;
  /** What the reader has assumed or skipped. */
  notes: string[];
  /** The same notes, with the options that they mention as data. */
  notePhrases: Phrase[];
  layout: Layout;
}

/** Reads a column of numbers, chunk by chunk. Invalid text throws a 422 that names the line. */
export class ColumnReader<T extends Sink> {
  #lines: LineSplitter;
  #sample: string[] = [];
  #sampleSize = { contentLines: 0, contentCharacters: 0, characters: 0 };
  /** Stages 3 and 4, which exist once the layout is known. */
  #stages: { splitter: RowSplitter; table: TableReader<T> } | undefined;

  /** `createSink` is called for each decimal mark. `end` returns the sink for the detected mark. */
  constructor(readonly options: ColumnOptions, readonly createSink: () => T) {
    if (options.weights !== undefined && options.timestamps !== undefined) {
      throw new Problem(422, {
        code: "weights-and-timestamps",
        cause: "A tally cannot have both weights and timestamps.",
        fix: "Name a column of weights or of timestamps, not both.",
      });
    }
    this.#lines = new LineSplitter((text) => this.#handleLine(text), options.charset);
  }

  write(bytes: Uint8Array): void {
    this.#withProblems(() => this.#lines.write(bytes));
  }

  end(): ColumnResult<T> {
    return this.#withProblems(() => {
      this.#lines.end();
      if (!this.#stages) this.#endSample(true);
      const { splitter, table } = this.#stages!;
      const unfinishedRow = splitter.end();
      if (unfinishedRow) table.handleRow(unfinishedRow);
      const { sink, notes: notePhrases } = table.finish();
      const notes = notePhrases.map((note) => formatPhrase(note, this.options.formatOption));
      return { sink, notes, notePhrases, layout: table.layout };
    });
  }

  /** Runs `action`, and turns a `TableError` into a `Problem` that uses `formatOption`. */
  #withProblems<R>(action: () => R): R {
    try {
      return action();
    } catch (error) {
      throw error instanceof TableError ? error.toProblem(this.options.formatOption) : error;
    }
  }

  #handleLine(text: string): void {
    if (!this.#stages) return this.#addToSample(text);
    const row = this.#stages.splitter.push(text);
    if (row) this.#stages.table.handleRow(row);
  }

  #addToSample(text: string): void {
    this.#sample.push(text);
    const line = this.#sample.length;
    const size = this.#sampleSize;
    size.characters += text.length;
    const isAboveHeader = line < Number(this.options.header);
    if (/[^\s,;]/.test(text) && !COMMENT.test(text) && !isAboveHeader) {
      size.contentLines++;
      size.contentCharacters += Math.min(text.length, MAX_COUNTED_LINE_LENGTH);
    }
    const isFull = size.contentLines >= MAX_CONTENT_LINES ||
      size.contentCharacters >= MAX_CONTENT_CHARACTERS ||
      line >= MAX_SAMPLE_LINES ||
      size.characters > MAX_SAMPLE_CHARACTERS;
    if (isFull) this.#endSample(false);
  }

  /** Detects the layout, and then reads the lines of the sample with it. */
  #endSample(isWholeText: boolean): void {
    const lines = this.#sample.splice(0);
    const layout = findLayout({ lines, isWholeText }, this.options);
    this.#stages = {
      splitter: new RowSplitter(layout.delimiter, layout.hasComments, layout.columnBreaks),
      table: new TableReader(layout, this.options, this.createSink),
    };
    for (const line of lines) this.#handleLine(line);
  }
}
