import { quote } from "../../../core/mod.ts";
import type { Layout } from "./layout.ts";
import { isNumber } from "./numbers.ts";
import { badLine, type ColumnOptions } from "./options.ts";
import { COMMENT, type Row } from "./rows.ts";
import { misfits } from "./table.ts";

const SERIES = /^-?\d+([-.,/:]\d.*)?$/;
const WORDS = /^[\p{L}\d][\p{L}\d .,:+/_()-]*$/u;

/** Tells comments from rows whose label starts with #. */
export class Comments {
  /** What the labels in the first column of the sample are like. */
  #labels: { few: boolean; areSeries: boolean; areWords: boolean };

  constructor(readonly layout: Layout, readonly options: ColumnOptions) {
    const labels = layout.body.map(({ cells }) => cells[0]);
    this.#labels = {
      // One other row is too little to go by, unless it has a date.
      few: labels.length < 2 && !/^\d+\D\d/.test(labels[0]),
      areSeries: labels.length > 0 && labels.every((label) => SERIES.test(label)),
      areWords: labels.every((label) => WORDS.test(label)),
    };
  }

  /**
   * Whether a line that looks like a comment is a row whose label starts with #. Among labels,
   * `#12,5` is one more, but `#ink,5` may as well have been commented out, and is asked about.
   */
  isLabelled(row: Row): boolean {
    const { firstLine, column } = this.layout;
    const { spell, comments } = this.options;
    const fits = !comments && column && row.line >= firstLine && !misfits(row, this.layout);
    if (!fits || !isNumber(row.cells[column] ?? "")) return false;
    const [own] = row.cells;
    const { few, areSeries, areWords } = this.#labels;
    if (few && !own.includes(" ")) return true;
    if (areSeries) return false;
    const rest = own.replace(COMMENT, "").replace(/^#*\s*/, "");
    if (/^#\d+$/.test(own) || !areWords || !WORDS.test(rest)) return true;
    const fix = `Add ${spell("comments", "skip")} or ${spell("comments", "data")}.`;
    throw badLine(row.line, `${quote(row.text)} may be a # comment or a row of data. ${fix}`);
  }
}
