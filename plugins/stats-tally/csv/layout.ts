import { didYouMean, Problem, quote } from "../../../core/mod.ts";
import { findDelimiter, isNamed, sample, SAMPLE_LINES, usual } from "./delimiter.ts";
import { isData, isNumber } from "./numbers.ts";
import { badLine, type ColumnOptions } from "./options.ts";
import type { Delimiter, Row } from "./rows.ts";

const COLUMNS_IN_MESSAGE = 12;

/** Where the numbers are in a text. */
export interface Layout {
  delimiter: Delimiter;
  header?: Row;
  /** The first line of data. What lies above it and is not the header is a title. */
  firstLine: number;
  /** The column, counted from 0; undefined for a single row, all of whose cells count. */
  column?: number;
  /** How many cells a row may fill, and how many it may have with empty ones at its end. */
  maxReach: number;
  maxCells: number;
}

/** Works out the layout from the first rows, or throws what the user must decide. */
export function findLayout(text: string, options: ColumnOptions): Layout {
  const delimiter = findDelimiter(text, options);
  const rows = sample(text, delimiter);
  if (rows.length === 0) {
    throw new Problem(
      422,
      `There are no numbers: the text is empty, or its first ${SAMPLE_LINES} lines are.`,
    );
  }
  const withData = rows.filter(({ cells }) => cells.some(isData));
  const typical = withData.length > 0 ? withData : rows;
  const width = usual(typical.map(({ cells }) => cells.length));
  const reach = usual(typical.map(({ reach }) => reach));

  const { column: wanted } = options;
  const place = /^\d+$/.test(wanted ?? "") && +wanted! <= width ? +wanted! - 1 : -1;
  const name = place < 0 ? wanted : undefined;
  const named = rows.find((row) =>
    name !== undefined && row.reach >= Math.min(2, reach) &&
    row.cells.some((cell) => isNamed(cell, name)) &&
    // A value among the data is no heading, though a year may be one.
    (row.line <= (withData.find((data) => data.reach >= reach)?.line ?? Infinity))
  );
  const header = named ?? findHeader(rows, reach);
  const firstLine = header ? header.line + 1 : withData[0]?.line ?? 1;
  const data = rows.filter(({ line }) => line >= firstLine);
  const maxReach = header?.cells.length ?? width;
  const shape = { delimiter, header, firstLine, maxReach, maxCells: Math.max(maxReach, width) };

  if (place >= 0) return { ...shape, column: place };
  if (name !== undefined) return { ...shape, column: columnNamed(name, header, width, options) };
  if (!header && data.length === 1) return shape;
  return { ...shape, column: onlyNumericColumn(header, data, options) };
}

function findHeader(rows: Row[], reach: number): Row | undefined {
  const hasData = ({ cells }: Row): boolean => cells.some(isData);
  const firstData = rows.findIndex(hasData);
  if (firstData < 0) return rows[0];
  const above = rows.slice(0, firstData);
  if (reach === 1) {
    const width = rows[firstData].cells.length;
    return above.findLast((row) => row.reach > 1 && row.reach <= width) ?? loneHeading(above);
  }
  const firstFull = rows.find((row) => row.reach >= reach)!;
  return hasData(firstFull) ? above.findLast((row) => row.reach > 1) : firstFull;
}

/** The last line above a single column, unless that looks like a first value with words in it. */
function loneHeading(above: Row[]): Row | undefined {
  const [last, before] = [above.at(-1), above.at(-2)];
  const isValue = before && before.line === last!.line - 1 &&
    last!.cells[0].split(" ").some(isNumber);
  return isValue ? before : last;
}

function columnNamed(
  name: string,
  header: Row | undefined,
  width: number,
  { spell }: ColumnOptions,
): number {
  if (!header) {
    throw new Problem(
      422,
      `There is no column ${quote(name)}: the text has no header. Choose one by its number, ` +
        `from 1 to ${width}, as in ${spell("column", "1")}.`,
    );
  }
  const { line, cells } = header;
  const alike = [...cells.keys()].filter((index) => isNamed(cells[index], name));
  const same = alike.filter((index) => cells[index] === name);
  const found = same.length > 0 ? same : alike;
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const fix = `Choose one by its number, as in ${spell("column", String(found[1] + 1))}.`;
    throw badLine(line, `${found.length} columns are called ${quote(name)}. ${fix}`);
  }
  const fix = didYouMean(name, cells.filter((cell) => cell.length <= 200));
  throw badLine(line, `there is no column ${quote(name)}.${fix} The columns are ${list(cells)}.`);
}

function onlyNumericColumn(header: Row | undefined, data: Row[], { spell }: ColumnOptions): number {
  const numeric = new Set<number>();
  for (const { cells } of data) {
    cells.forEach((cell, index) => isNumber(cell) && numeric.add(index));
  }
  const places = [...numeric].filter((index) => index < (header?.cells.length ?? Infinity))
    .sort((a, b) => a - b);
  if (places.length === 0 && data[0]?.reach > 1) {
    throw badLine(data[0].line, `no column holds a number. The cells are ${list(data[0].cells)}.`);
  }
  if (places.length < 2) return places[0] ?? 0;
  // A heading that is missing, repeated or itself a number cannot name its column.
  const columns = places.map((index) => {
    const cell = header?.cells[index] ?? "";
    const usable = !/^\d*$/.test(cell) &&
      header!.cells.indexOf(cell) === header!.cells.lastIndexOf(cell);
    return usable ? cell : String(index + 1);
  });
  throw badLine(
    (header ?? data[0]).line,
    `${columns.length} columns hold numbers: ${list(columns)}. Choose one, as in ` +
      `${spell("column", String(places.at(-1)! + 1))}, or by its heading.`,
    { columns },
  );
}

function list(names: string[]): string {
  const shown = names.slice(0, COLUMNS_IN_MESSAGE).map(quote).join(", ");
  return names.length > COLUMNS_IN_MESSAGE ? `${shown}, …` : shown;
}
