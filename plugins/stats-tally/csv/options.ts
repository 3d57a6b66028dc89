import * as z from "zod";

/** The delimiters by name. Those that are least likely to occur inside a cell come first. */
export const DELIMITERS = { tab: "\t", semicolon: ";", bar: "|", comma: ",", none: "", space: " " };
export type Delimiter = keyof typeof DELIMITERS;
export const DELIMITER_NAMES = Object.keys(DELIMITERS) as Delimiter[];

export type DecimalMark = "point" | "comma";

const column = z.string().max(200).optional();

/** The options for reading a table, as text from a query string or from flags. */
export const tableQuery = z.strictObject({
  column: column.describe("The column of the values: its heading, or its number counted from 1."),
  weights: column.describe("The column of the weights."),
  timestamps: column.describe("The column of the times: ISO 8601, or numbers."),
  delimiter: z.preprocess((text) => delimiterNameOf(text) ?? text, z.enum(DELIMITER_NAMES))
    .optional().describe("The delimiter between cells, by name or as the character."),
  header: z.string().regex(/^(\d{1,4}|none)$/, "expected a line number up to 9999, or none")
    .optional().describe("The line of the header, counted from 1, or none."),
  decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark of the text."),
  comments: z.enum(["skip", "data"]).optional()
    .describe("Whether lines that start with # are skipped or read as data."),
  summaries: z.enum(["skip", "data"]).optional()
    .describe("Whether rows with labels such as Total are skipped or read as data."),
  lenient: z.stringbool().optional()
    .describe("Skip rows without a number, and list them in the notes."),
});
export type TableQuery = z.infer<typeof tableQuery>;

/** Returns the words with which a user interface tells its user to set an option. */
export type OptionFormatter = (name: keyof TableQuery, value: string) => string;

export interface ColumnOptions extends TableQuery {
  /** The encoding, if the sender has declared one. */
  charset?: string;
  /** Formats the options that errors and notes mention, for example as `--header 3`. */
  formatOption: OptionFormatter;
}

/** Returns the name of a delimiter, such as `comma` for ",". */
export function delimiterNameOf(character: unknown): Delimiter | undefined {
  return DELIMITER_NAMES.find((name) => character && DELIMITERS[name] === character);
}
