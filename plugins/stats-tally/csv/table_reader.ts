import { messageOf, type Problem, quote } from "../../../core/mod.ts";
import { Comments } from "./comments.ts";
import type { Layout } from "./layout.ts";
import { Notation } from "./notation.ts";
import { isNumber, isUnit, type Reading, typeOf } from "./numbers.ts";
import { badLine, type ColumnOptions, type Decimal, DELIMITERS } from "./options.ts";
import type { Row } from "./rows.ts";
import { Series } from "./series.ts";
import { Skipped } from "./skipped.ts";
import { Summaries } from "./summaries.ts";
import { readLabel } from "./summary_words.ts";
import { hasHeading, misfits } from "./table.ts";
import { Times } from "./times.ts";

const MARKS: Decimal[] = ["point", "comma"];
const UNAVAILABLE = /^(unavailable|unknown)$/i;

/** What takes the numbers. `paired` is a weight or a time; with a time, NaN says there is no value. */
export interface Sink {
  add(value: number, paired: number): void;
}

/** Holds every row to a layout. Until a number shows the decimal mark, each mark has its sink. */
export class TableReader<T extends Sink> {
  #tracks: Record<Decimal, { sink: T; summaries: Summaries }>;
  #notation: Notation;
  #times: Times | undefined;
  #series: Series;
  #comments: Comments;
  /** Facts about the header and the sample, found once because every faulty row asks for them. */
  #headerFrom: (string | undefined)[];
  #isColumnNamed: boolean;
  #hasNumbers = new Map<number, boolean>();
  #skipped = new Skipped();
  #unitFollows: boolean;
  #firstFault: Problem | undefined;
  /** The first fault that `lenient` would cure. It is told only if there is no other kind. */
  #skippable: Problem | undefined;
  #firstLabelled: number | undefined;
  #hasValue = false;
  #lastEmpty = NaN;

  constructor(readonly layout: Layout, readonly options: ColumnOptions, open: () => T) {
    const { delimiter, header, body, column, paired } = layout;
    const [point, comma] = MARKS.map(() => ({ sink: open(), summaries: new Summaries(options) }));
    this.#tracks = { point, comma };
    this.#notation = new Notation(options);
    if (options.timestamps !== undefined) this.#times = new Times(paired!);
    this.#series = new Series(layout);
    this.#comments = new Comments(layout, options);
    this.#headerFrom = [0, 1].map((from) => header?.cells.slice(from).join());
    this.#isColumnNamed = !!header && hasHeading(header, options.column);
    this.#unitFollows = delimiter === "space" && column !== undefined &&
      body.every(({ cells }) => isUnit(cells[column + 1]));
  }

  take(row: Row): void {
    const { header, firstLine, column, width } = this.layout;
    const { line, cells, reach } = row;
    if (row.fault) throw badLine(line, row.fault);
    if (line === header?.line) return;
    if (reach === 0) return this.#skipped.add("without content", this.#lastEmpty = line);
    if (row.comment && !this.#comments.isLabelled(row)) {
      return this.#skipped.add("of comment", line);
    }
    if (row.comment) this.#firstLabelled ??= line;
    if (line < firstLine) return this.#skipped.add("above the data", line);
    // No gap further on can shift the word that opens a line.
    const isFirstWord = column === 0 && reach < width && /^\S/.test(row.text);
    if (!isFirstWord && misfits(row, this.layout)) {
      return this.#reject(row, this.#misfit(row), "of the wrong width");
    }
    if (column === undefined) return cells.slice(0, reach).forEach((cell) => this.#read(row, cell));
    const cell = cells[column] ?? "";
    this.#read(row, this.#unitFollows ? `${cell} ${cells[column + 1]}` : cell);
  }

  /** The sink of the right mark, and a note on each assumption and each kind of row left out. */
  finish(): { sink: T; notes: string[] } {
    const { delimiter, header, firstLine, column = 0 } = this.layout;
    if (this.#skippable) throw this.#skippable;
    const assumed = this.#notation.finish(delimiter === "semicolon");
    if (!this.#hasValue) {
      const where = header ? ` below the heading ${quote(header.cells[column] ?? "")}` : "";
      throw this.#firstFault ?? badLine(header?.line ?? firstLine, `there are no numbers${where}.`);
    }
    const { sink, summaries } = this.#tracks[this.#notation.decimal ?? "point"];
    const read = header ? [`Read the column ${quote(header.cells[column] || column + 1)}.`] : [];
    if (this.#firstLabelled) {
      const fix = `If they are comments, use ${this.options.spell("comments", "skip")}.`;
      assumed.push(`Counted rows that start with #, from line ${this.#firstLabelled}. ${fix}`);
    }
    const notes = [read, assumed, this.#times?.notes(), this.#skipped.notes(), summaries.notes()];
    return { sink, notes: notes.flatMap((some) => some ?? []) };
  }

  #read(row: Row, cell: string): void {
    const { column, paired } = this.layout;
    const isList = column === undefined;
    const value = this.#notation.read(cell, row.line, 0);
    if (!value) return this.#noNumber(isList ? { ...row, cells: [cell] } : row, cell, column);
    let weight: Reading | undefined;
    if (paired !== undefined && !this.#times) {
      weight = this.#notation.read(row.cells[paired] ?? "", row.line, 1);
      if (!weight) return this.#noNumber(row, row.cells[paired] ?? "", paired);
    }
    const isTimed = this.#times && typeOf(row.cells[paired!]) !== "text" && row.cells[paired!];
    for (const mark of MARKS) {
      if ((this.#notation.decimal ?? mark) !== mark) continue;
      const { sink, summaries } = this.#tracks[mark];
      // A total's row sums the weights, whatever it does with the values.
      if (summaries.has(row, (weight ?? value)[mark], !isTimed && !isList)) continue;
      this.#series.check(row);
      const second = this.#times?.read(row) ?? weight?.[mark] ?? 1;
      try {
        sink.add(value[mark], second);
      } catch (error) {
        throw badLine(row.line, `${messageOf(error)}.`);
      }
      this.#hasValue = true;
    }
  }

  #noNumber(row: Row, cell: string, column = 0): void {
    const { header, body, delimiter } = this.layout;
    const { spell, lenient } = this.options;
    // The first heading of a repeated header may be the time of day.
    const from = row.cells.length > 2 ? 1 : 0;
    if (row.cells.slice(from).join() === this.#headerFrom[from]) {
      return this.#skipped.add("repeating the header", row.line);
    }
    if (
      this.#times &&
      ((cell ? [cell] : row.cells).some((text) => UNAVAILABLE.test(text)) ||
        lenient && /^\d/.test(row.cells[this.#times.column]))
    ) {
      this.#series.check(row);
      const time = this.#times.read(row);
      for (const mark of MARKS) this.#tracks[mark].sink.add(NaN, time);
      return this.#skipped.add("without a value, and the time until the next value", row.line);
    }
    if (!cell && readLabel(row.cells)?.bare) return this.#skipped.add("of totals", row.line);
    if (!cell && delimiter === "space") {
      return this.#reject(row, "it lacks a cell in this column. Fill it in, or remove the row.");
    }
    const cause = cell ? `${quote(cell)} is not a finite number` : "the cell is empty";
    const opensBlock = this.#lastEmpty === row.line - 1;
    const isWords = typeOf(cell) === "text" && !row.cells.some(isNumber) &&
      (row.reach > 1 || !this.#hasValue) &&
      (opensBlock || !header || !/\d/.test(cell) && !this.#isColumnNamed) &&
      row.line <= (body.at(-1)?.line ?? 0);
    const mayBeHeader = isWords ||
      !header && row.line === body[0]?.line && typeOf(cell) === "digits";
    // Skipping is no cure for a cell that may hold a number, or for a column that has none.
    const maySkip = !/\d/.test(cell.replace("#DIV/0", "")) &&
      !(row.cells.length === 1 && isNumber(row.text)) &&
      (this.#hasValue || this.#sampleHasNumbers(column)) &&
      !(mayBeHeader && (!header || opensBlock));
    const skip = maySkip ? `, or skip such rows with ${spell("lenient", "true")}` : "";
    const heading = !mayBeHeader
      ? ""
      : this.#isColumnNamed && !hasHeading(row, this.options.column)
      ? " If another table starts here, remove that."
      : ` If it is the header, add ${spell("header", row.line)}.`;
    const advice = `${cause}. Correct it${skip}.${heading}`;
    if (maySkip && !lenient) this.#skippable ??= badLine(row.line, advice);
    else this.#reject(row, advice);
  }

  #sampleHasNumbers(column: number): boolean {
    return this.#hasNumbers.getOrInsertComputed(
      column,
      () => this.layout.body.some(({ cells }) => isNumber(cells[column] ?? "")),
    );
  }

  #misfit({ cells, line }: Row): string {
    const { delimiter, width, header } = this.layout;
    const cause = `it has ${cells.length} cells, and the ${
      header ? "header" : "table"
    } has ${width}`;
    const fix = cells.length < width
      ? "It lacks a cell, and spaces do not show which. Align the columns, or fill it in"
      : `A cell with ${quote(DELIMITERS[delimiter])} in it needs quotes`;
    return `${cause}. ${fix}; or name the right header with ${
      this.options.spell("header", cells.some((cell) => /\d/.test(cell)) ? "LINE" : line)
    }.`;
  }

  #reject({ line }: Row, cause: string, reason = "without a number"): void {
    this.#firstFault ??= badLine(line, cause);
    if (!this.options.lenient) throw this.#firstFault;
    this.#skipped.add(reason, line);
  }
}
