import { quote } from "../../../core/mod.ts";
import { chooseSkipOrData, lineError } from "./errors.ts";
import { type CellType, cellType, isNumber } from "./numbers.ts";
import type { TableQuery } from "./options.ts";
import type { Row } from "./rows.ts";
import { findSummaryLabel, type SummaryLabel } from "./summary_labels.ts";

const MAX_NOTES = 5;
/** The types of the first cells, such as text or number, are collected from this many rows. */
const SAMPLE_ROWS = 200;
/**
 * A section is the data between two summaries. A subtotal is recognised if it covers at most this
 * many sections. A total of all rows is always recognised.
 */
const MAX_SECTIONS = 16;
/** A total may differ from the sum by this fraction, because the rows may have been rounded. */
const SUM_TOLERANCE = 1e-3;
/** The error of floating-point addition, as a fraction of the sum of the magnitudes. */
const FLOAT_TOLERANCE = 1e-12;

/**
 * Recognises summary rows, such as totals and averages, which must not be counted as data. A row
 * is a summary if it has two of these three features:
 *
 * - a label such as "Total";
 * - the right value, such as the sum of the rows above;
 * - a position or form that sets it apart from the data, such as a word in a column of dates.
 *
 * After `a,1` and `b,2`, the row `Total,3` is a summary, and `c,3` is data. `Total,9` has only the
 * label, so the user has to decide with the option `summaries`.
 *
 * A label is bare if it is only the keyword: "Total" is bare, and "Total Gym" is not.
 */
export class SummaryDetector {
  #notes: string[] = [];
  #omittedNotes = 0;

  // Statistics of the rows that have been counted as data
  #count = 0;
  #sum = 0;
  #sumOfMagnitudes = 0;
  #min = Infinity;
  #max = -Infinity;
  #firstCellTypes = new Set<CellType>();

  /** The value of `#sum` at each recent summary, where a new section starts. */
  #sectionStarts: number[] = [];
  /** The value of `#count` at the last summary. They are equal if no data has followed it. */
  #countAtLastSummary = -1;
  /** The same for the last summary other than a total, such as a mean. */
  #countAtLastStatistic = -1;

  /** The first row, if it has a summary's label. It is counted, and checked again at the end. */
  #labelledFirstRow: { label: SummaryLabel; line: number; value: number } | undefined;
  /** The last data row, if it equals the sum of the rows above it. */
  #trailingSum: { line: number; text: string; isUnlikelyByChance: boolean } | undefined;
  /** The line of a total that is half the sum, which shows that subtotals have been counted. */
  #halfSumLine: number | undefined;
  /** The first row that has a summary's label but no other feature of a summary. */
  #ambiguousRow: { text: string; line: number; countBefore: number } | undefined;

  constructor(readonly options: TableQuery) {}

  /** Decides whether the next row is data or a summary, and records it. `value` is its number. */
  classify(row: Row, value: number, canBeSummary: boolean): "data" | "summary" {
    if (!canBeSummary || row.usedWidth <= 1 || this.options.summaries === "data") {
      this.#recordData(row, value, false);
      return "data";
    }
    const label = findSummaryLabel(row.cells, this.#countAtLastStatistic === this.#count);
    const isSum = this.#isSum(value);
    // Nothing can confirm a summary above the data yet, so only the option makes it one.
    const isSkippedByOption = label?.isBare && this.options.summaries === "skip";
    if (label && this.#count === 0 && !isSkippedByOption) {
      this.#labelledFirstRow = { label, line: row.line, value };
    } else if (this.#isSummary(row, value, label, isSum)) {
      this.#recordSummary(row, label);
      return "summary";
    } else if (label?.startsWithKeyword) {
      const text = quote(label.text);
      this.#addNote(`Counted ${text} on line ${row.line}, as it does not sum up the rows above.`);
    }
    this.#recordData(row, value, isSum);
    return "data";
  }

  /** Returns notes on what was skipped or assumed. Throws if the user has to decide. */
  finish(): string[] {
    this.#throwIfAmbiguous();
    const notes = [...this.#notes];
    if (this.#omittedNotes > 0) {
      notes.push(`Treated ${this.#omittedNotes} more rows with such labels alike.`);
    }
    if (this.#trailingSum) {
      const { line } = this.#trailingSum;
      notes.push(`Counted line ${line}, which equals the sum above. If it is a total, remove it.`);
    }
    return notes;
  }

  #throwIfAmbiguous(): void {
    if (this.#halfSumLine) {
      throw lineError(this.#halfSumLine, {
        code: "csv-unmarked-subtotals",
        cause: "this total is half the sum above, so some rows are subtotals.",
        fix: "Remove those, or export the data behind the table.",
      });
    }
    const code = "csv-ambiguous-summary";
    const fix = chooseSkipOrData("summaries");
    const mayEndInTotal = this.#trailingSum?.isUnlikelyByChance && !this.options.summaries;
    const ambiguous = this.#ambiguousRow ?? (mayEndInTotal ? this.#trailingSum : undefined);
    if (ambiguous) {
      const cause = `${quote(ambiguous.text)} may be a summary or a row of data.`;
      throw lineError(ambiguous.line, { code, cause, fix });
    }
    const first = this.#labelledFirstRow;
    if (first && this.#isTotalCountedTwice(first.label, first.value)) {
      const cause = `${quote(first.label.text)} is the sum of the rows below.`;
      throw lineError(first.line, { code, cause, fix });
    }
  }

  #isSummary(row: Row, value: number, label: SummaryLabel | undefined, isSum: boolean): boolean {
    if (label) return this.#isLabelledSummary(row, value, label, isSum);
    if (!isSum || this.#sumOfMagnitudes === 0) return false;
    if (this.#count > 1 && this.#differsFromData(row)) return true;
    return this.options.summaries === "skip" && this.#isUnlikelyByChance(row, value);
  }

  #isLabelledSummary(row: Row, value: number, label: SummaryLabel, isSum: boolean): boolean {
    const { kind, isBare, text } = label;
    // If the first row's label repeats, it is an ordinary name, and the first row is not a total.
    if (text === this.#labelledFirstRow?.label.text) {
      this.#labelledFirstRow.value = NaN;
      return false;
    }
    if (!isSum && this.#isTotalCountedTwice(label, value)) this.#halfSumLine ??= row.line;

    const isContradicted = this.#isContradicted(label, value);
    const followsSummary = this.#countAtLastSummary === this.#count;
    const isSetApart = isBare && ((followsSummary && !isContradicted) || text.endsWith(":"));
    if (this.#hasRightValue(label, value, isSum) || this.#differsFromData(row) || isSetApart) {
      // A certain summary also confirms an ambiguous one directly above it.
      if (this.#ambiguousRow?.countBefore === this.#count) this.#ambiguousRow = undefined;
      return true;
    }

    // The label is the only evidence.
    if (!isBare) return false;
    if (this.options.summaries === "skip") return true;
    // A "Max" whose value is not the maximum is a person's name.
    if (isContradicted) return false;
    // If the first row is "min" or similar, the table lists statistics, and they are the data.
    if (this.#labelledFirstRow?.label.isBare && kind !== "total") return false;
    this.#ambiguousRow ??= { text, line: row.line, countBefore: this.#count };
    return true;
  }

  /** Whether a total or a mean has the value that the rows above predict. */
  #hasRightValue(label: SummaryLabel, value: number, isSum: boolean): boolean {
    if (label.kind === "total") {
      return isSum && (label.isBare || label.startsWithKeyword || this.#count > 1);
    }
    if (label.kind !== "mean" || this.#count <= 1) return false;
    // Rounding changes a number by up to half a unit of its last digit. The extra 0.01 allows for
    // floating-point error.
    const decimals = String(value).split(".")[1]?.length ?? 0;
    return Math.abs(this.#sum / this.#count - value) <= 0.51 * 10 ** -decimals;
  }

  /** Whether a minimum, maximum or count differs from that of the rows above. */
  #isContradicted({ kind }: SummaryLabel, value: number): boolean {
    if (kind === "min") return value !== this.#min;
    if (kind === "max") return value !== this.#max;
    return kind === "count" && value !== this.#count;
  }

  /** Whether `value` is the sum of all rows so far, or of the rows since a recent summary. */
  #isSum(value: number): boolean {
    const tolerance = Math.abs(value) * SUM_TOLERANCE + this.#sumOfMagnitudes * FLOAT_TOLERANCE;
    const isSumSince = (start: number): boolean => Math.abs(this.#sum - start - value) <= tolerance;
    return this.#count > 0 && (isSumSince(0) || this.#sectionStarts.some(isSumSince));
  }

  /** Whether the rows so far add up to twice this total. */
  #isTotalCountedTwice({ kind, isBare }: SummaryLabel, value: number): boolean {
    return kind === "total" && isBare && this.#count > 2 && this.#isSum(2 * value);
  }

  /** Whether a sum has a label, follows three or more rows, and has over two significant digits. */
  #isUnlikelyByChance({ cells }: Row, value: number): boolean {
    const hasThreeDigits = Number(value.toPrecision(2)) !== value;
    return this.#count > 2 && cellType(cells[0]) === "text" && hasThreeDigits;
  }

  /** Whether the row lacks the label that all others have, or has words where they have dates. */
  #differsFromData({ cells: [firstCell] }: Row): boolean {
    const types = this.#firstCellTypes;
    if (types.size !== 1 || types.has("empty")) return false;
    const type = cellType(firstCell);
    return !types.has(type) && type !== "numberLike" && !isNumber(firstCell);
  }

  #recordData(row: Row, value: number, isSum: boolean): void {
    this.#trailingSum = undefined;
    if (isSum && this.#count > 1 && value !== 0) {
      const isUnlikelyByChance = this.#isUnlikelyByChance(row, value);
      this.#trailingSum = { line: row.line, text: row.text, isUnlikelyByChance };
    }
    if (this.#count < SAMPLE_ROWS) this.#firstCellTypes.add(cellType(row.cells[0]));
    this.#count++;
    this.#sum += value;
    this.#sumOfMagnitudes += Math.abs(value);
    this.#min = Math.min(this.#min, value);
    this.#max = Math.max(this.#max, value);
  }

  #recordSummary(row: Row, label: SummaryLabel | undefined): void {
    const text = quote(label?.text ?? row.text);
    const side = this.#count > 0 ? "above" : "below";
    this.#addNote(`Skipped ${text} on line ${row.line}, a summary of the rows ${side}.`);
    this.#sectionStarts = [...this.#sectionStarts, this.#sum].slice(-MAX_SECTIONS);
    this.#countAtLastSummary = this.#count;
    if (label && label.kind !== "total") this.#countAtLastStatistic = this.#count;
  }

  #addNote(note: string): void {
    if (this.#notes.length < MAX_NOTES) this.#notes.push(note);
    else this.#omittedNotes++;
  }
}
