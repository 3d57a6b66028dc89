import * as z from "zod";
import { Problem } from "../../../core/mod.ts";

/** The delimiters by name, the least likely to occur in a cell first. */
export const DELIMITERS = { tab: "\t", semicolon: ";", bar: "|", comma: ",", none: "", space: " " };
export type Delimiter = keyof typeof DELIMITERS;
export type Decimal = "point" | "comma";

export const NAMES = Object.keys(DELIMITERS) as Delimiter[];
const column = z.string().max(200).optional();

/** How to read a table, as a query string or flags give it. */
export const tableQuery = z.strictObject({
  column: column.describe("A CSV column's heading, or its number."),
  weights: column.describe("The column of the weights."),
  timestamps: column.describe("The column of the times: ISO 8601, or numbers."),
  delimiter: z.preprocess((text) => nameOf(text) ?? text, z.enum(NAMES)).optional()
    .describe("What parts the cells, by name or as the character."),
  header: z.string().regex(/^(\d{1,4}|none)$/, "expected a line number up to 9999, or none")
    .optional().describe("The line of the header, counted from 1, or none."),
  decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark of the text."),
  comments: z.enum(["skip", "data"]).optional().describe("What lines that start with # are."),
  summaries: z.enum(["skip", "data"]).optional().describe("What rows with labels like Total are."),
  lenient: z.stringbool().optional().describe("Skip rows that hold no number, and say so."),
});
export type TableQuery = z.infer<typeof tableQuery>;

export interface ColumnOptions extends TableQuery {
  /** The encoding, if the sender has declared one. */
  charset?: string;
  /** How the user sets one of these options, for messages. */
  spell(name: keyof TableQuery, value: string | number): string;
}

/** The name of a delimiter's character. */
export function nameOf(character: unknown): Delimiter | undefined {
  return NAMES.find((name) => character && DELIMITERS[name] === character);
}

/** A refusal that names its line. */
export function badLine(line: number, cause: string, extra = {}): Problem {
  return new Problem(422, `Line ${line}: ${cause}`, { line, ...extra });
}
