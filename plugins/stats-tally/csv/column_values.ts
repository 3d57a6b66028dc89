import { quote } from "../../../core/mod.ts";
import { readNumber } from "./numbers.ts";
import { badLine, type ColumnOptions, type Decimal } from "./options.ts";

interface Cell {
  line: number;
  text: string;
}

/** The numbers of a column, read with both decimal marks until one of them rules a mark out. */
export class ColumnValues {
  #options: ColumnOptions;
  #values: Record<Decimal, number[]> = { point: [], comma: [] };
  #decimal: Decimal | undefined;
  #deciding: Cell | undefined;
  #firstAmbiguous: Cell | undefined;
  #first: Cell & { unit: string } | undefined;

  constructor(options: ColumnOptions) {
    this.#options = options;
    this.#decimal = options.decimal;
  }

  /** Takes a cell and tells whether it is a number. Throws if it contradicts an earlier one. */
  add(text: string, line: number): boolean {
    const reading = readNumber(text);
    const { point, comma, unit } = reading;
    if (Number.isNaN(point) && Number.isNaN(comma)) return false;

    const first = this.#first ??= { line, text, unit };
    if (unit !== first.unit) {
      const other = `${quote(first.text)} on line ${first.line}`;
      throw badLine(line, `${quote(text)} has another unit than ${other}. Use one throughout.`);
    }
    if (!this.#decimal && (Number.isNaN(point) || Number.isNaN(comma))) {
      this.#decimal = Number.isNaN(point) ? "comma" : "point";
      this.#deciding = { line, text };
    }
    if (!this.#decimal) {
      if (point !== comma) this.#firstAmbiguous ??= { line, text };
      this.#values.point.push(point);
      this.#values.comma.push(comma);
    } else if (Number.isNaN(reading[this.#decimal])) {
      const reason = this.#deciding
        ? `${quote(this.#deciding.text)} on line ${this.#deciding.line}`
        : this.#options.spell("decimal", this.#decimal);
      const cause = `${quote(text)} does not fit the decimal ${this.#decimal} of ${reason}.`;
      throw badLine(line, `${cause} Use one decimal mark throughout.`);
    } else {
      this.#values[this.#decimal].push(reading[this.#decimal]);
    }
    return true;
  }

  /**
   * The numbers, and what was assumed. Where all are like 1.234, the point is a decimal one unless
   * `pointIsDoubtful`; where all are like 1,234, the user must say.
   */
  finish(pointIsDoubtful: boolean): { values: number[]; notes: string[] } {
    const { spell } = this.#options;
    const values = this.#values[this.#decimal ?? "point"];
    const notes = this.#first?.unit ? [`Read the numbers without their ${this.#first.unit}.`] : [];
    if (this.#decimal || !this.#firstAmbiguous) return { values, notes };

    const { line, text } = this.#firstAmbiguous;
    const { point, comma } = readNumber(text);
    if (pointIsDoubtful || text.includes(",")) {
      throw badLine(
        line,
        `${quote(text)} may mean ${point} or ${comma}, and no other number shows which. Add ` +
          `${spell("decimal", "point")} for the first, or ${
            spell("decimal", "comma")
          } for the second.`,
      );
    }
    const assumed = `Read ${quote(text)} on line ${line} with a decimal point.`;
    notes.push(`${assumed} If it means ${comma}, use ${spell("decimal", "comma")}.`);
    return { values, notes };
  }
}
