import { quote } from "../../../core/mod.ts";
import { isNumber, typeOf } from "./numbers.ts";
import { badLine, type ColumnOptions } from "./options.ts";
import type { Row } from "./rows.ts";
import { type Label, readLabel } from "./summary_words.ts";

const MAX_NOTES = 5;
const SAMPLE_ROWS = 200;
/** How many sections back a total may reach, besides the whole table. */
const MAX_SECTIONS = 16;

/**
 * Tells the rows that sum up a column from its data. It takes two of three signs: a label such as
 * Total, the right arithmetic, and a place apart from the data. A label alone is asked about.
 */
export class Summaries {
  #notes: string[] = [];
  #untold = 0;
  #n = 0;
  #sum = 0;
  #size = 0;
  #min = Infinity;
  #max = -Infinity;
  /** The sum at each of the last summaries. */
  #sections: number[] = [];
  /** The types of the first cells of the first rows. */
  #types = new Set<string>();
  #first: { label: Label; line: number; value: number } | undefined;
  #lastSummary = -1;
  #lastStatistic = -1;
  #lastSum: { line: number; text: string; isTelling: boolean } | undefined;
  /** The line of a total that shows each value to have been counted twice. */
  #half: number | undefined;
  #doubt: { text: string; line: number; n: number } | undefined;

  constructor(readonly options: ColumnOptions) {}

  /** Whether `row`, whose number is `value`, is a summary, if it `mayBe`. If not, it is counted. */
  has(row: Row, value: number, mayBe: boolean): boolean {
    mayBe &&= row.reach > 1 && this.options.summaries !== "data";
    const label = mayBe ? readLabel(row.cells, this.#lastStatistic === this.#n) : undefined;
    const isSum = mayBe && this.#isSum(value);
    const leads = label && this.#n === 0 && !(label.bare && this.options.summaries);
    if (leads) this.#first = { label, line: row.line, value };
    else if ((label || isSum) && this.#isSummary(row, value, label, isSum)) {
      const text = quote(label?.text ?? row.text);
      this.#note(
        `Skipped ${text} on line ${row.line}, a summary of the rows ${
          this.#n > 0 ? "above" : "below"
        }.`,
      );
      this.#sections = [...this.#sections.slice(1 - MAX_SECTIONS), this.#sum];
      this.#lastSummary = this.#n;
      if (label && label.kind !== "total") this.#lastStatistic = this.#n;
      return true;
    } else if (label?.opens) {
      const text = quote(label.text);
      this.#note(`Counted ${text} on line ${row.line}, as it does not sum up the rows above.`);
    }
    this.#lastSum = isSum && this.#n > 1 && value !== 0
      ? { ...row, isTelling: this.#isTelling(row, value) }
      : undefined;
    if (this.#n++ < SAMPLE_ROWS) this.#types.add(typeOf(row.cells[0]));
    this.#sum += value;
    this.#size += Math.abs(value);
    this.#min = Math.min(this.#min, value);
    this.#max = Math.max(this.#max, value);
    return false;
  }

  /** What was skipped or assumed. Throws what the user must decide. */
  notes(): string[] {
    const [skip, data] = ["skip", "data"].map((choice) => this.options.spell("summaries", choice));
    if (this.#half) {
      const cause = "this total is half the sum above, so some rows are subtotals";
      throw badLine(this.#half, `${cause}. Remove those, or export the data behind the table.`);
    }
    const last = this.#lastSum;
    const doubt = this.#doubt ?? (last?.isTelling && !this.options.summaries && last);
    if (doubt) {
      const cause = `${quote(doubt.text)} may be a summary or a row of data`;
      throw badLine(doubt.line, `${cause}. Add ${skip} or ${data}.`);
    }
    const { label, line = 0, value = NaN } = this.#first ?? {};
    if (label?.kind === "total" && label.bare && this.#n > 2 && this.#isSum(2 * value)) {
      const fix = `Add ${skip} or ${data}.`;
      throw badLine(line, `${quote(label.text)} is the sum of the rows below. ${fix}`);
    }
    return [
      ...this.#notes,
      this.#untold && `Treated ${this.#untold} more rows with such labels alike.`,
      last && `Counted line ${last.line}, which equals the sum above. If it is a total, remove it.`,
    ].filter((note) => typeof note === "string");
  }

  #isSum(value: number): boolean {
    const slack = Math.abs(value) * 1e-3 + this.#size * 1e-12;
    const isSumFrom = (start: number): boolean => Math.abs(this.#sum - start - value) <= slack;
    return this.#n > 0 && (isSumFrom(0) || this.#sections.some(isSumFrom));
  }

  /** Whether a row would hardly be the sum by chance: it follows several, and has three digits. */
  #isTelling({ cells }: Row, value: number): boolean {
    return this.#n > 2 && typeOf(cells[0]) === "text" && +value.toPrecision(2) !== value;
  }

  #isSummary(
    row: Row,
    value: number,
    label: Label | undefined,
    isSum: boolean,
  ): boolean {
    const { cells, line } = row;
    // It lacks the label that the others have, or has words in the place of their dates.
    const isUnlike = this.#types.size === 1 && !this.#types.has("empty") &&
      !this.#types.has(typeOf(cells[0])) && !isNumber(cells[0]) && typeOf(cells[0]) !== "digits";
    const isMeant = this.options.summaries === "skip" && this.#isTelling(row, value);
    if (!label) return (isUnlike && this.#n > 1 || isMeant) && this.#size > 0;
    const { kind, bare, text } = label;
    if (text === this.#first?.label.text) return (this.#first.value = NaN, false);

    if (kind === "total" && bare && !isSum && this.#n > 2 && this.#isSum(2 * value)) {
      this.#half ??= line;
    }
    const rounding = 0.51 * 10 ** -(String(value).split(".")[1]?.length ?? 0);
    const exact = { min: this.#min, max: this.#max, count: this.#n }[kind as string];
    const isRight = kind === "total"
      ? isSum && (bare || label.opens || this.#n > 1)
      : kind === "mean" && this.#n > 1 && Math.abs(this.#sum / this.#n - value) <= rounding;
    const isApart = bare &&
      (this.#lastSummary === this.#n && (exact ?? value) === value || text.endsWith(":"));
    if (isRight || isUnlike || isApart) {
      if (this.#doubt?.n === this.#n) this.#doubt = undefined;
      return true;
    }
    if (!bare || this.options.summaries) return bare;
    // A Max that is not the greatest is a name, and so are all labels in a table of statistics.
    if ((exact ?? value) !== value || this.#first?.label.bare && kind !== "total") return false;
    this.#doubt ??= { text, line, n: this.#n };
    return true;
  }

  #note(note: string): void {
    if (this.#notes.length < MAX_NOTES) this.#notes.push(note);
    else this.#untold++;
  }
}
