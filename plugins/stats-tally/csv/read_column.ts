import { Problem } from "../../../core/mod.ts";
import { findLayout, type Layout } from "./layout.ts";
import { Lines } from "./lines.ts";
import type { ColumnOptions } from "./options.ts";
import { COMMENT, Splitter } from "./rows.ts";
import { type Sink, TableReader } from "./table_reader.ts";

/** The layout is judged from this many lines with content, after the header if that is given. */
const SAMPLE_ROWS = 200;
const SAMPLE_LINES = 10_000;
/** Wide rows make for fewer. A line counts for no more than an eighth of this. */
const SAMPLE_CHARACTERS = 128 << 10;
const MAX_SAMPLE_CHARACTERS = 1 << 21;

/** Reads a column of numbers from CSV or plain text as it arrives, in bounded memory. */
export class ColumnReader<T extends Sink> {
  #lines: Lines;
  #sample: string[] = [];
  #taken = { rows: 0, characters: 0, all: 0 };
  #reading: { splitter: Splitter; table: TableReader<T> } | undefined;

  constructor(readonly options: ColumnOptions, readonly open: () => T) {
    if (options.weights !== undefined && options.timestamps !== undefined) {
      throw new Problem(422, "Name a column of weights or of timestamps, not both.");
    }
    this.#lines = new Lines((text) => this.#take(text), options.charset);
  }

  /** Takes the next bytes. Like `end`, it throws a 422 that names line and cause. */
  write(bytes: Uint8Array): void {
    this.#lines.write(bytes);
  }

  end(): { sink: T; notes: string[]; layout: Layout } {
    this.#lines.end();
    if (!this.#reading) this.#start(true);
    const { splitter, table } = this.#reading!;
    const unfinished = splitter.end();
    if (unfinished) table.take(unfinished);
    return { ...table.finish(), layout: table.layout };
  }

  #take(text: string): void {
    if (this.#reading) {
      const row = this.#reading.splitter.push(text);
      return row && this.#reading.table.take(row);
    }
    const [line, taken] = [this.#sample.push(text), this.#taken];
    taken.all += text.length;
    if (/[^\s,;]/.test(text) && !COMMENT.test(text) && !(line < Number(this.options.header))) {
      taken.rows++;
      taken.characters += Math.min(text.length, SAMPLE_CHARACTERS / 8);
    }
    if (
      taken.rows >= SAMPLE_ROWS || taken.characters >= SAMPLE_CHARACTERS ||
      line >= SAMPLE_LINES || taken.all > MAX_SAMPLE_CHARACTERS
    ) this.#start(false);
  }

  #start(whole: boolean): void {
    const lines = this.#sample.splice(0);
    const layout = findLayout({ lines, whole }, this.options);
    this.#reading = {
      splitter: new Splitter(layout.delimiter, layout.comments, layout.cuts),
      table: new TableReader(layout, this.options, this.open),
    };
    for (const line of lines) this.#take(line);
  }
}
