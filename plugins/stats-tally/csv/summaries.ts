import { quote } from "../../../core/mod.ts";
import { typeOf } from "./numbers.ts";
import { badLine } from "./options.ts";
import type { Row } from "./rows.ts";

const MAX_NOTES = 5;
const SAMPLE_ROWS = 200;
const WORDS = {
  total:
    "(?:sub|sous)?-?tota(?:ls?|al|le|ux|lt)|overall|sum|summ[ae]|som[am]e?|suma|zwischensumme|" +
    "(?:ins)?gesamt\\p{L}*|razem|celkem|yhteensä|toplam|итого|всего|合計|合计|总计|합계",
  mean: "average|avg|mean|mittelwert|durchschnitt|moyenne|promedio|media|gemiddelde|平均",
  other: "min|minimum|max|maximum|count|median|st(?:d|andard)?\\.? ?dev(?:iation)?|variance",
};
const LABEL = new RegExp(
  `(?<!\\p{L})(?:(${WORDS.total})|(${WORDS.mean})|(${WORDS.other}))(?!\\p{L})`,
  "iu",
);

/** Whether a cell is a word for a total, and no more. */
export function isTotal(cell: string): boolean {
  return LABEL.exec(cell)?.[1] === cell.replace(/\s*(\(.*\))?:?$/, "");
}

/** Tells the rows that sum up a column from its data, by their label and by their arithmetic. */
export class Summaries {
  #notes: string[] = [];
  #untold = 0;
  #n = 0;
  #sum = 0;
  #size = 0;
  #min = Infinity;
  #max = -Infinity;
  /** The sum at the last subtotal, and at the last total. */
  #marks = [0];
  #last: Row | undefined;
  #lastIsSum = false;
  #inSummary = false;
  /** The types of the first cells of the first rows. */
  #labels = new Set<string>();
  /** Labels that sound like a summary, and have turned out to name data. */
  #counted = new Set<string>();
  #leading: { label: string; line: number; value: number } | undefined;

  /** Whether `row`, whose number is `value`, is a summary, if it `mayBe`. If not, it is counted as data. */
  has(row: Row, value: number, mayBe: boolean): boolean {
    const slack = Math.abs(value) * 1e-3 + this.#size * 1e-12;
    const isSum = mayBe && this.#n > 0 &&
      this.#marks.some((mark) => Math.abs(this.#sum - mark - value) <= slack);
    const label = mayBe && row.reach > 1
      ? row.cells.find((cell) => cell > "A" && LABEL.test(cell) && !this.#counted.has(cell))
      : undefined;
    const standsOut = isSum && this.#n > 1 && row.reach > 1 && this.#size > 0 &&
      isUnlike(row, this.#labels);
    if (standsOut || label && this.#n > 0 && this.#fits(label, value, isSum)) {
      this.#note(
        `Skipped ${quote(label ?? row.text)} on line ${row.line}, a summary of the rows above.`,
      );
      if (isSum) this.#marks = [0, this.#sum];
      return this.#inSummary = true;
    }
    if (label && LABEL.exec(label)!.index === 0) {
      this.#note(
        `Counted ${quote(label)} on line ${row.line}, as it does not sum up the rows above.`,
      );
    }
    if (label && label.length < 100 && this.#counted.size < SAMPLE_ROWS) this.#counted.add(label);
    this.#lastIsSum = isSum && this.#n > 1 && value !== 0 && row.reach > 1 && row !== this.#last;
    [this.#last, this.#inSummary] = [row, false];
    // A label that comes again is no total of the rest.
    if (this.#leading && row.cells.includes(this.#leading.label)) this.#leading = undefined;
    if (this.#n === 0 && label && isTotal(label)) this.#leading = { label, line: row.line, value };
    if (this.#n++ < SAMPLE_ROWS) this.#labels.add(typeOf(row.cells[0]));
    this.#sum += value;
    this.#size += Math.abs(value);
    this.#min = Math.min(this.#min, value);
    this.#max = Math.max(this.#max, value);
    return false;
  }

  /** What was skipped or is in doubt. Throws if the first row has turned out to be a total. */
  notes(): string[] {
    const { label, line: first = 0, value = NaN } = this.#leading ?? {};
    if (this.#n > 2 && Math.abs(this.#sum - 2 * value) <= Math.abs(value) * 1e-3) {
      throw badLine(
        first,
        `${quote(label)} is the sum of the rows below. Remove it, or move it last.`,
      );
    }
    const notes = [...this.#notes];
    if (this.#untold) notes.push(`Treated ${this.#untold} more rows with such labels alike.`);
    if (!this.#lastIsSum) return notes;
    const line = this.#last!.line;
    return [
      ...notes,
      `Counted line ${line}, which equals the sum above. If it is a total, remove it.`,
    ];
  }

  #fits(label: string, value: number, isSum: boolean): boolean {
    const { 0: word, 1: total, 2: mean } = LABEL.exec(label)!;
    const isBare = label.replace(/\(.*\)|[:.\s]/g, "") === word.replace(/[.\s]/g, "");
    if (total) return isSum && (isBare || this.#n > 1 || /^\S*total/i.test(label));
    if (isBare && (this.#inSummary || label.endsWith(":"))) return true;
    if (this.#n < 2) return false;
    if (mean) {
      const rounding = 0.51 * 10 ** -(String(value).split(".")[1]?.length ?? 0);
      return (isBare || this.#inSummary || label.startsWith(word) ||
        label.endsWith(word) && word !== "media") &&
        Math.abs(this.#sum / this.#n - value) <= rounding;
    }
    if (/^m(in|ax)/i.test(word)) {
      return isBare && value === (/^min/i.test(word) ? this.#min : this.#max);
    }
    return isBare && (/^count/i.test(word) ? value === this.#n : this.#counted.size === 0);
  }

  #note(note: string): void {
    if (this.#notes.length < MAX_NOTES) this.#notes.push(note);
    else this.#untold++;
  }
}

/** Whether a row lacks the label that the others have, or has words in the place of their dates. */
function isUnlike({ cells }: Row, labels: Set<string>): boolean {
  const own = typeOf(cells[0]);
  return labels.size === 1 && !labels.has(own) && !labels.has("empty") &&
    (own === "empty" || own === "text");
}
