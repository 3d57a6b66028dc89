import { quote } from "../../../core/mod.ts";
import { chooseSkipOrData, lineError } from "./errors.ts";
import type { Layout } from "./layout.ts";
import { isNumber } from "./numbers.ts";
import type { TableQuery } from "./options.ts";
import { COMMENT, type Row } from "./rows.ts";
import { hasWrongWidth } from "./table.ts";

/** `12`, `-1.5`, `2030-01-31` or `08:00`. */
const NUMBER_OR_DATE = /^-?\d+([-.,/:]\d.*)?$/;
/** Ordinary text that starts with a letter or a digit, such as `Ink (black)`. */
const WORDS = /^[\p{L}\d][\p{L}\d .,:+/_()-]*$/u;

/**
 * Distinguishes comments from rows whose label starts with #. It compares such a row with the
 * labels in the first column of the sample:
 *
 * - Among numbers or dates, `#2,999` is a row that has been commented out.
 * - Among words, `#12,5` is data, because `#12` is a typical label of a ticket.
 * - Among words, `#ink,5` could be either, so the user has to decide.
 */
export class CommentDetector {
  #labels: { areTooFew: boolean; areNumbersOrDates: boolean; areWords: boolean };

  constructor(readonly layout: Layout, readonly options: TableQuery) {
    const labels = layout.body.map(({ cells }) => cells[0]);
    this.#labels = {
      // A single label is too little evidence, unless it is a date.
      areTooFew: labels.length < 2 && !/^\d+\D\d/.test(labels[0]),
      areNumbersOrDates: labels.length > 0 && labels.every((label) => NUMBER_OR_DATE.test(label)),
      areWords: labels.every((label) => WORDS.test(label)),
    };
  }

  /** Whether a row that looks like a comment is data. Throws if it could be either. */
  isData(row: Row): boolean {
    const { firstLine, column } = this.layout;
    // If `column` is 0 or undefined, the rows start with a value and have no labels.
    if (this.options.comments || !column) return false;
    if (row.line < firstLine || hasWrongWidth(row, this.layout)) return false;
    if (!isNumber(row.cells[column] ?? "")) return false;

    const [label] = row.cells;
    const { areTooFew, areNumbersOrDates, areWords } = this.#labels;
    if (areTooFew && !label.includes(" ")) return true;
    if (areNumbersOrDates) return false;
    const uncommented = label.replace(COMMENT, "").replace(/^#*\s*/, "");
    if (/^#\d+$/.test(label) || !areWords || !WORDS.test(uncommented)) return true;
    throw lineError(row.line, {
      code: "csv-ambiguous-comment",
      cause: `${quote(row.text)} may be a # comment or a row of data.`,
      fix: chooseSkipOrData("comments"),
    });
  }
}
