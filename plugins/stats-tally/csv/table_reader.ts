import { messageOf, quote } from "../../../core/mod.ts";
import { CommentDetector } from "./comments.ts";
import { lineError, type TableError, type TableErrorDetails } from "./errors.ts";
import { hasHeading } from "./headings.ts";
import type { Layout } from "./layout.ts";
import { Notation } from "./notation.ts";
import { cellType, isKnownUnit, isNumber, type ParsedNumber } from "./numbers.ts";
import { type DecimalMark, DELIMITERS, type TableQuery } from "./options.ts";
import { option, type Phrase, phrase } from "./phrase.ts";
import { QuantityCheck } from "./quantity.ts";
import type { Row } from "./rows.ts";
import { SkippedRows } from "./skipped.ts";
import { SummaryDetector } from "./summaries.ts";
import { findSummaryLabel } from "./summary_labels.ts";
import { hasWrongWidth } from "./table.ts";
import { TimeColumn } from "./times.ts";

const DECIMAL_MARKS: DecimalMark[] = ["point", "comma"];
/** What Home Assistant records while a sensor has no value. */
const UNAVAILABLE = /^(unavailable|unknown)$/i;

/** Receives the numbers of a table. */
export interface Sink {
  /** `paired` is the weight or the timestamp. With a timestamp, a `value` of NaN starts a gap. */
  add(value: number, paired: number): void;
}

/**
 * Validates each row against the detected table layout, and sends its numbers to a `Sink`.
 *
 * The decimal mark may become known only late in the text, and rows are not kept. Each mark
 * therefore has its own sink, and both receive the numbers until one mark is ruled out.
 */
export class TableReader<T extends Sink> {
  #byMark: Record<DecimalMark, { sink: T; summaries: SummaryDetector }>;
  #notation: Notation;
  #times: TimeColumn | undefined;
  #quantity: QuantityCheck;
  #comments: CommentDetector;
  #skipped = new SkippedRows();

  // These facts about the sample are cached, because every invalid row needs them.
  #joinedHeader: string | undefined;
  #joinedHeaderAfterFirstCell: string | undefined;
  #isColumnChosenByHeading: boolean;
  #hasNumbersByColumn = new Map<number, boolean>();
  /** Whether splitting at spaces has put each value's unit in the next cell, as in `900 ms`. */
  #isUnitInNextCell: boolean;

  #firstError: TableError | undefined;
  /**
   * The first error that advises `lenient`. It is thrown only at the end, so that the user does
   * not follow that advice and thereby hide a more serious error further down.
   */
  #firstSkippableError: TableError | undefined;
  /** The first line that starts with # and was counted as data. */
  #firstHashDataLine: number | undefined;
  #lastEmptyLine = NaN;
  #hasValue = false;

  constructor(readonly layout: Layout, readonly options: TableQuery, createSink: () => T) {
    const { delimiter, header, body, column, paired } = layout;
    this.#byMark = {
      point: { sink: createSink(), summaries: new SummaryDetector(options) },
      comma: { sink: createSink(), summaries: new SummaryDetector(options) },
    };
    this.#notation = new Notation(options.decimal);
    if (options.timestamps !== undefined) this.#times = new TimeColumn(paired!);
    this.#quantity = new QuantityCheck(layout);
    this.#comments = new CommentDetector(layout, options);
    this.#joinedHeader = header?.cells.join();
    this.#joinedHeaderAfterFirstCell = header?.cells.slice(1).join();
    this.#isColumnChosenByHeading = header !== undefined && hasHeading(header, options.column);
    this.#isUnitInNextCell = delimiter === "space" && column !== undefined &&
      body.every(({ cells }) => isKnownUnit(cells[column + 1]));
  }

  handleRow(row: Row): void {
    const { header, firstLine, column, width } = this.layout;
    const { line, cells, usedWidth } = row;
    if (row.error) throw lineError(line, row.error);
    if (line === header?.line) return;
    if (usedWidth === 0) {
      this.#lastEmptyLine = line;
      return this.#skipped.add("without content", line);
    }
    if (row.isComment) {
      if (!this.#comments.isData(row)) return this.#skipped.add("of comment", line);
      this.#firstHashDataLine ??= line;
    }
    if (line < firstLine) return this.#skipped.add("above the data", line);

    // Missing cells do not matter if the value is at the very start of the line.
    const isShortButSafe = column === 0 && usedWidth < width && /^\S/.test(row.text);
    if (!isShortButSafe && hasWrongWidth(row, this.layout)) {
      return this.#reject(row, this.#describeWrongWidth(row), "of the wrong width");
    }
    if (column === undefined) {
      for (const cell of cells.slice(0, usedWidth)) this.#readValue(row, cell);
      return;
    }
    const cell = cells[column] ?? "";
    this.#readValue(row, this.#isUnitInNextCell ? `${cell} ${cells[column + 1]}` : cell);
  }

  /** Returns the sink for the detected decimal mark, and notes on what was assumed or skipped. */
  finish(): { sink: T; notes: Phrase[] } {
    const { delimiter, header, firstLine, column = 0 } = this.layout;
    if (this.#firstSkippableError) throw this.#firstSkippableError;
    // Semicolons are usual where the decimal mark is a comma, so 1.234 may mean 1234 there.
    const notationNotes = this.#notation.finish(delimiter === "semicolon");
    if (!this.#hasValue) {
      if (this.#firstError) throw this.#firstError;
      const where = header ? ` below the heading ${quote(header.cells[column] ?? "")}` : "";
      const cause = `there are no numbers${where}.`;
      throw lineError(header?.line ?? firstLine, { code: "csv-no-numbers", cause });
    }

    const { sink, summaries } = this.#byMark[this.#notation.decimal ?? "point"];
    const notes: Phrase[] = [];
    if (header) notes.push(`Read the column ${quote(header.cells[column] || column + 1)}.`);
    notes.push(...notationNotes);
    if (this.#firstHashDataLine) {
      const counted = `Counted rows that start with #, from line ${this.#firstHashDataLine}.`;
      notes.push(phrase`${counted} If they are comments, use ${option("comments", "skip")}.`);
    }
    if (this.#times) notes.push(...this.#times.finish());
    notes.push(...this.#skipped.notes(), ...summaries.finish());
    return { sink, notes };
  }

  /** Parses `cell` and the row's weight or timestamp, and adds them unless the row is a summary. */
  #readValue(row: Row, cell: string): void {
    const { column, paired } = this.layout;
    const isList = column === undefined;
    const value = this.#notation.parse(cell, row.line, "value");
    if (!value) {
      return this.#handleNonNumber(isList ? { ...row, cells: [cell] } : row, cell, column);
    }

    const pairedCell = paired === undefined ? "" : row.cells[paired] ?? "";
    let weight: ParsedNumber | undefined;
    if (paired !== undefined && !this.#times) {
      weight = this.#notation.parse(pairedCell, row.line, "weight");
      if (!weight) return this.#handleNonNumber(row, pairedCell, paired);
    }
    const hasTimestamp = this.#times && pairedCell !== "" && cellType(pairedCell) !== "text";
    const canBeSummary = !hasTimestamp && !isList;

    for (const mark of DECIMAL_MARKS) {
      if (this.#notation.decimal && this.#notation.decimal !== mark) continue;
      const { sink, summaries } = this.#byMark[mark];
      // In a weighted table, a total row adds up the weights. Its value could be anything.
      if (summaries.classify(row, (weight ?? value)[mark], canBeSummary) === "summary") continue;
      this.#quantity.check(row);
      const timeOrWeight = this.#times?.read(row) ?? weight?.[mark] ?? 1;
      try {
        sink.add(value[mark], timeOrWeight);
      } catch (error) {
        throw lineError(row.line, { code: "csv-invalid-value", cause: `${messageOf(error)}.` });
      }
      this.#hasValue = true;
    }
  }

  /** Skips the row if there is a harmless reason why `cell` is not a number, or else rejects it. */
  #handleNonNumber(row: Row, cell: string, column = 0): void {
    if (this.#repeatsHeader(row)) return this.#skipped.add("repeating the header", row.line);
    if (this.#times && this.#startsGap(row, cell, this.#times)) {
      this.#quantity.check(row);
      const time = this.#times.read(row);
      for (const mark of DECIMAL_MARKS) this.#byMark[mark].sink.add(NaN, time);
      return this.#skipped.add("without a value, and the time until the next value", row.line);
    }
    if (cell === "" && findSummaryLabel(row.cells)?.isBare) {
      return this.#skipped.add("of totals", row.line);
    }
    if (cell === "" && this.layout.delimiter === "space") {
      return this.#reject(row, {
        code: "csv-missing-cell",
        cause: "it lacks a cell in this column.",
        fix: "Fill it in, or remove the row.",
      });
    }

    const mayBeHeader = this.#mayBeHeader(row, cell);
    const isSafeToSkip = this.#isSafeToSkip(row, cell, column, mayBeHeader);
    const skipAdvice = isSafeToSkip
      ? phrase`, or skip such rows with ${option("lenient", "true")}`
      : "";
    const details = {
      code: "csv-not-a-number",
      cause: cell ? `${quote(cell)} is not a finite number.` : "the cell is empty.",
      fix: phrase`Correct it${skipAdvice}.${mayBeHeader ? this.#headerAdvice(row) : ""}`,
    };
    if (isSafeToSkip && !this.options.lenient) {
      this.#firstSkippableError ??= lineError(row.line, details);
    } else {
      this.#reject(row, details);
    }
  }

  #repeatsHeader({ cells }: Row): boolean {
    // The first cell may differ, because the Linux tool `sar` prints the time of day there.
    if (cells.length > 2) return cells.slice(1).join() === this.#joinedHeaderAfterFirstCell;
    return cells.join() === this.#joinedHeader;
  }

  /** Whether a row with a timestamp says that the value is unknown from that time on. */
  #startsGap({ cells }: Row, cell: string, times: TimeColumn): boolean {
    if (this.options.lenient && /^\d/.test(cells[times.column])) return true;
    return cell ? UNAVAILABLE.test(cell) : cells.some((other) => UNAVAILABLE.test(other));
  }

  /** Whether a row without a number in its `cell` may be a header that `findLayout` missed. */
  #mayBeHeader(row: Row, cell: string): boolean {
    const { header, body } = this.layout;
    const type = cellType(cell);
    // A heading may be a date, such as 2024-01.
    if (type === "numberLike") return !header && row.line === body[0]?.line;
    if (type !== "text" || row.cells.some(isNumber)) return false;
    if (row.usedWidth <= 1 && this.#hasValue) return false;
    const isInSample = row.line <= (body.at(-1)?.line ?? 0);
    if (!isInSample) return false;
    if (!header || this.#followsEmptyLine(row)) return true;
    return !/\d/.test(cell) && !this.#isColumnChosenByHeading;
  }

  /** Whether skipping the row can neither lose a number nor hide a wrongly detected table. */
  #isSafeToSkip(row: Row, cell: string, column: number, mayBeHeader: boolean): boolean {
    const hasDigit = /\d/.test(cell.replace("#DIV/0", ""));
    const isLoneNumber = row.cells.length === 1 && isNumber(row.text);
    if (hasDigit || isLoneNumber) return false;
    if (!this.#hasValue && !this.#sampleHasNumbers(column)) return false;
    const mayStartTable = mayBeHeader && (!this.layout.header || this.#followsEmptyLine(row));
    return !mayStartTable;
  }

  #headerAdvice(row: Row): Phrase {
    if (this.#isColumnChosenByHeading && !hasHeading(row, this.options.column)) {
      return " If another table starts here, remove that.";
    }
    return phrase` If it is the header, add ${option("header", row.line)}.`;
  }

  #followsEmptyLine({ line }: Row): boolean {
    return this.#lastEmptyLine === line - 1;
  }

  #sampleHasNumbers(column: number): boolean {
    return this.#hasNumbersByColumn.getOrInsertComputed(
      column,
      () => this.layout.body.some(({ cells }) => isNumber(cells[column] ?? "")),
    );
  }

  #describeWrongWidth({ cells, line }: Row): TableErrorDetails {
    const { delimiter, width, header } = this.layout;
    const rowFix = cells.length < width
      ? "It lacks a cell, and spaces do not show which. Align the columns, or fill it in"
      : `A cell with ${quote(DELIMITERS[delimiter])} in it needs quotes`;
    // A row without digits may itself be the right header.
    const headerLine = cells.some((cell) => /\d/.test(cell)) ? "LINE" : line;
    return {
      code: "csv-wrong-width",
      cause: `it has ${cells.length} cells, and the ${header ? "header" : "table"} has ${width}.`,
      fix: phrase`${rowFix}; or name the right header with ${option("header", headerLine)}.`,
    };
  }

  /** Throws, or skips the row if `lenient` is on. */
  #reject({ line }: Row, details: TableErrorDetails, skipReason = "without a number"): void {
    this.#firstError ??= lineError(line, details);
    if (!this.options.lenient) throw this.#firstError;
    this.#skipped.add(skipReason, line);
  }
}
