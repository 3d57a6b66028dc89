import { Problem } from "../../../core/mod.ts";

export type Decimal = "point" | "comma";

/** How to read a column of numbers from text. */
export interface ColumnOptions {
  /** A heading, or a number counted from 1. Needed when several columns hold numbers. */
  column?: string;
  /** The decimal mark. Needed when the numbers do not show it. */
  decimal?: Decimal;
  /** Skip the rows that hold no number, instead of refusing the text. */
  lenient?: boolean;
  /** How the user sets one of these options, for messages. */
  spell(name: "column" | "decimal" | "lenient", value: string): string;
}

/** A refusal that names its line. */
export function badLine(line: number, cause: string, extra = {}): Problem {
  return new Problem(422, `Line ${line}: ${cause}`, { line, ...extra });
}
