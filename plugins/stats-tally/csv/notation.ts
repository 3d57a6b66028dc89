import { quote } from "../../../core/mod.ts";
import { isNumber, isRead, type Reading, readNumber } from "./numbers.ts";
import { badLine, type ColumnOptions, type Decimal } from "./options.ts";

interface Cell {
  line: number;
  text: string;
}

/** Holds a table's numbers to one decimal mark, and each column's to one unit. */
export class Notation {
  /** Undefined until a number rules one of the marks out. */
  decimal: Decimal | undefined;
  #deciding: Cell | undefined;
  #firstAmbiguous: Cell | undefined;
  #firsts: (Cell & { unit: string })[] = [];

  constructor(readonly options: ColumnOptions) {
    this.decimal = options.decimal;
  }

  /** Reads a cell, if it is a number. Throws if it contradicts an earlier one. */
  read(text: string, line: number, column: number): Reading | undefined {
    const reading = readNumber(text);
    const { point, comma, unit } = reading;
    if (!isRead(reading)) return;
    const first = this.#firsts[column] ?? { line, text, unit };
    if (unit !== first.unit) {
      // A stray word after digits is no number, rather than another quantity.
      if (!first.unit && !isNumber(text)) return;
      const units = `The units ${first.unit || "(none)"} and ${unit || "(none)"} differ`;
      const other = `${quote(first.text)} on line ${first.line}`;
      throw badLine(line, `${quote(text)} has another unit than ${other}. ${units}: use one.`);
    }
    this.#firsts[column] = first;
    if (!this.decimal && (Number.isNaN(point) || Number.isNaN(comma))) {
      this.decimal = Number.isNaN(point) ? "comma" : "point";
      this.#deciding = { line, text };
    }
    if (!this.decimal) {
      if (point !== comma) this.#firstAmbiguous ??= { line, text };
    } else if (Number.isNaN(reading[this.decimal])) {
      const reason = this.#deciding
        ? `${quote(this.#deciding.text)} on line ${this.#deciding.line}`
        : this.options.spell("decimal", this.decimal);
      const cause = `${quote(text)} does not fit the decimal ${this.decimal} of ${reason}.`;
      throw badLine(line, `${cause} Use one decimal mark throughout.`);
    }
    return reading;
  }

  /**
   * What was assumed. Where all numbers are like 1.234, the point is a decimal one unless
   * `pointIsDoubtful`; where all are like 1,234, the user must say.
   */
  finish(pointIsDoubtful: boolean): string[] {
    const notes = this.#firsts.filter(({ unit }) => unit)
      .map(({ unit }) => `Read the numbers without their ${unit}.`);
    if (this.decimal || !this.#firstAmbiguous) return notes;

    const { line, text } = this.#firstAmbiguous;
    const { point, comma } = readNumber(text);
    const [first, second] = ["point", "comma"].map((mark) => this.options.spell("decimal", mark));
    if (pointIsDoubtful || text.includes(",")) {
      throw badLine(
        line,
        `${quote(text)} may mean ${point} or ${comma}, and no other number shows which. Add ` +
          `${first} for the first, or ${second} for the second.`,
      );
    }
    const assumed = `Read ${quote(text)} on line ${line} with a decimal point.`;
    return [...notes, `${assumed} If it means ${comma}, use ${second}.`];
  }
}
