import { didYouMean, quote } from "../../../core/mod.ts";
import { lineError, TableError } from "./errors.ts";
import { isSameHeading } from "./headings.ts";
import { isNumber, isParsed, parseNumber } from "./numbers.ts";
import type { TableQuery } from "./options.ts";
import { option, phrase } from "./phrase.ts";
import type { Table } from "./table.ts";

const COLUMNS_IN_MESSAGE = 12;
/** The maximum length of a column's name in an option. A longer heading is never suggested. */
const MAX_NAME_LENGTH = 200;

/** The indexes of the columns to read, counted from 0. */
export interface Columns {
  /** The column of the values. It is undefined if the text is one row that lists the values. */
  column?: number;
  /** The column of the weights or the timestamps. */
  paired?: number;
}

/**
 * Returns the columns that the options name. Without the option `column`, the values are in the
 * only column that holds numbers. Throws if a name is unknown or the choice is ambiguous.
 */
export function findColumns(table: Table, options: TableQuery): Columns {
  const column = findNamedColumn(table, "column", options.column);
  const paired = options.timestamps === undefined
    ? findNamedColumn(table, "weights", options.weights)
    : findNamedColumn(table, "timestamps", options.timestamps);
  const isList = !table.header && table.body.length === 1 && paired === undefined;
  if (column !== undefined || isList) return { column, paired };
  return { column: findOnlyNumericColumn(table, paired), paired };
}

/** `name` is a heading, or a column number counted from 1. */
function findNamedColumn(
  { header, width, cellCount, columnBreaks }: Table,
  optionName: "column" | "weights" | "timestamps",
  name: string | undefined,
): number | undefined {
  if (name === undefined) return undefined;
  const columnCount = columnBreaks ? width : Math.max(width, cellCount);
  const number = /^\d+$/.test(name) ? Number(name) : NaN;
  if (number >= 1 && number <= columnCount) return number - 1;
  if (!header) {
    const example = option(optionName, 1);
    throw new TableError({
      code: "csv-column-not-found",
      cause: `There is no column ${quote(name)}: ` +
        "the text has no header with as many cells as its rows.",
      fix: phrase`Choose one by its number, from 1 to ${String(width)}, as in ${example}.`,
    });
  }

  const { line, cells } = header;
  const similar = [...cells.keys()].filter((index) => isSameHeading(cells[index], name));
  const identical = similar.filter((index) => cells[index] === name);
  const matches = identical.length > 0 ? identical : similar;
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw lineError(line, {
      code: "csv-duplicate-heading",
      cause: `${matches.length} columns are called ${quote(name)}.`,
      fix: phrase`Choose one by its number, as in ${option(optionName, matches[1] + 1)}.`,
    }, { columns: [] });
  }
  const suggestion = didYouMean(name, cells.filter((cell) => cell.length <= MAX_NAME_LENGTH));
  throw lineError(line, {
    code: "csv-column-not-found",
    cause: `there is no column ${quote(name)}.`,
    fix: `${suggestion} The columns are ${formatList(cells)}.`.trimStart(),
  });
}

function findOnlyNumericColumn({ header, body, width }: Table, paired: number | undefined): number {
  // In a table of several columns, ignore lines without a delimiter, except for the first row.
  const rows = body.filter(({ cells }, index) => index === 0 || width === 1 || cells.length > 1);
  const columnsWith = (test: (cell: string) => boolean): number[] => {
    const found = new Set<number>();
    for (const { cells, usedWidth } of rows) {
      for (let index = 0; index < Math.min(usedWidth, width); index++) {
        if (index !== paired && !found.has(index) && test(cells[index])) found.add(index);
      }
    }
    return [...found].sort((a, b) => a - b);
  };

  // 5A is more often a name than five amperes.
  let numeric = columnsWith((cell) => isNumber(cell) && !/^\d+[A-Za-z]$/.test(cell));
  // If that finds nothing, accept a number with any unit.
  if (numeric.length === 0) numeric = columnsWith((cell) => isParsed(parseNumber(cell)));
  if (numeric.length === 0 && body[0]?.usedWidth > 1) {
    throw lineError(body[0].line, {
      code: "csv-no-numbers",
      cause: `no column holds a number. The cells are ${formatList(body[0].cells)}.`,
    });
  }
  if (numeric.length < 2) return numeric[0] ?? 0;

  const columns = namesOf(numeric, header?.cells ?? []);
  throw lineError((header ?? body[0]).line, {
    code: "csv-ambiguous-column",
    cause: `${columns.length} columns hold numbers: ${formatList(columns)}.`,
    fix: phrase`Choose one, as in ${option("column", numeric.at(-1)! + 1)}, or by its heading.`,
  }, { columns });
}

/** Names each column by its heading, or by number if the heading is empty, repeated or numeric. */
function namesOf(columns: number[], headings: string[]): string[] {
  const occurrences = Map.groupBy(headings, (heading) => heading);
  return columns.map((index) => {
    const heading = headings[index] ?? "";
    const isUsable = !/^\d*$/.test(heading) && occurrences.get(heading)!.length === 1;
    return isUsable ? heading : String(index + 1);
  });
}

function formatList(names: string[]): string {
  const shown = names.slice(0, COLUMNS_IN_MESSAGE).map(quote).join(", ");
  return names.length > COLUMNS_IN_MESSAGE ? `${shown}, …` : shown;
}
