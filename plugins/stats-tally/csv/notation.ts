import { quote } from "../../../core/mod.ts";
import { lineError } from "./errors.ts";
import { isNumber, isParsed, type ParsedNumber, parseNumber } from "./numbers.ts";
import type { DecimalMark } from "./options.ts";
import { option, type Phrase, phrase } from "./phrase.ts";

interface Cell {
  line: number;
  text: string;
}

/** The two columns in which numbers are read. */
type Role = "value" | "weight";

/**
 * Parses the numbers of a table, and checks that they all have the same decimal mark and that each
 * column has one unit. `1,234` fits both marks, so the mark is unknown until a number such as
 * `2,5` decides it.
 */
export class Notation {
  /** The number that decided the mark, unless the user chose it. */
  #decidingCell: Cell | undefined;
  /** The first number whose value depends on the mark. */
  #firstAmbiguous: Cell | undefined;
  #firstInColumn: Partial<Record<Role, Cell & { unit: string }>> = {};

  /** `decimal` is undefined while both marks are possible. */
  constructor(public decimal: DecimalMark | undefined) {}

  /** Returns undefined if `text` is not a number. Throws if it contradicts an earlier number. */
  parse(text: string, line: number, role: Role): ParsedNumber | undefined {
    const number = parseNumber(text);
    if (!isParsed(number)) return undefined;
    const { unit } = number;
    this.#firstInColumn[role] ??= { line, text, unit };
    const first = this.#firstInColumn[role];
    if (unit !== first.unit) {
      // Among plain numbers, "12 approx" is an invalid cell rather than a number with a new unit.
      if (!first.unit && !isNumber(text)) return undefined;
      throw lineError(line, {
        code: "csv-mixed-units",
        cause: `${quote(text)} has another unit than ${describe(first)}. ` +
          `The units ${first.unit || "(none)"} and ${unit || "(none)"} differ.`,
        fix: "Convert the numbers to one unit.",
      });
    }
    this.#checkDecimalMark(number, text, line);
    return number;
  }

  /**
   * Returns notes on what was assumed. If every number is like `1.234`, the point is taken as a
   * decimal point unless `isPointAmbiguous`. If every number is like `1,234`, this always throws.
   */
  finish(isPointAmbiguous: boolean): Phrase[] {
    const notes = Object.values(this.#firstInColumn)
      .filter(({ unit }) => unit)
      .map(({ unit }) => `Read the numbers without their ${unit}.`);
    if (this.decimal || !this.#firstAmbiguous) return notes;

    const { line, text } = this.#firstAmbiguous;
    const { point, comma } = parseNumber(text);
    const usePoint = option("decimal", "point");
    const useComma = option("decimal", "comma");
    if (isPointAmbiguous || text.includes(",")) {
      throw lineError(line, {
        code: "csv-ambiguous-decimal-mark",
        cause: `${quote(text)} may mean ${point} or ${comma}, and no other number shows which.`,
        fix: phrase`Add ${usePoint} for the first, or ${useComma} for the second.`,
      });
    }
    const assumed = `Read ${describe(this.#firstAmbiguous)} with a decimal point.`;
    return [...notes, phrase`${assumed} If it means ${String(comma)}, use ${useComma}.`];
  }

  #checkDecimalMark(number: ParsedNumber, text: string, line: number): void {
    const { point, comma } = number;
    if (!this.decimal) {
      if (Number.isNaN(point) || Number.isNaN(comma)) {
        this.decimal = Number.isNaN(point) ? "comma" : "point";
        this.#decidingCell = { line, text };
      } else if (point !== comma) {
        this.#firstAmbiguous ??= { line, text };
      }
    } else if (Number.isNaN(number[this.decimal])) {
      const origin = this.#decidingCell ? `of ${describe(this.#decidingCell)}` : "that you chose";
      throw lineError(line, {
        code: "csv-mixed-decimal-marks",
        cause: `${quote(text)} does not fit the decimal ${this.decimal} ${origin}.`,
        fix: "Use one decimal mark throughout.",
      });
    }
  }
}

function describe({ text, line }: Cell): string {
  return `${quote(text)} on line ${line}`;
}
