/** Finds the places where the data could start, below any titles and the header. @module */

import { hasHeading } from "./headings.ts";
import { cellType, isNumber, isParsed, parseNumber } from "./numbers.ts";
import type { TableQuery } from "./options.ts";
import { isDirectlyAbove, type Row } from "./rows.ts";

// Each possible start costs a pass over the sample, so only the first and the last few are tried.
const FIRST_STARTS = 8;
const LAST_STARTS = 16;
/** A possible header is compared with this many rows below it. */
const COMPARED_ROWS = 200;
/** A line directly above the data is a title only if the data has three times as many cells. */
const DATA_CELLS_PER_TITLE_CELL = 3;
/** The result of `shapeOf` for a row that has only words. */
const WORDS = "";
const YEAR = /^(19|20)\d\d$/;

export interface TableStart {
  header?: Row;
  /** The first line that can hold data. */
  firstLine: number;
}

/** Uses the option `header`, or else a heading that the options name, or else the cells' types. */
export function findStarts(allRows: Row[], options: TableQuery): TableStart[] {
  if (options.header === "none") return [{ firstLine: 1 }];
  if (options.header) {
    return allRows.filter(({ line }) => line === Number(options.header)).map(startBelow);
  }
  const rows = allRows.filter(({ isComment }) => !isComment);
  const header = findHeaderByName(rows, options);
  if (header) return [startBelow(header)];
  const starts = findStartsByShape(rows);
  return starts.filter((_, index) => index < FIRST_STARTS || index >= starts.length - LAST_STARTS);
}

export function hasNumber({ cells }: Row): boolean {
  return cells.some(isNumber);
}

function startBelow(header: Row): TableStart {
  return { header, firstLine: header.line + 1 };
}

function findHeaderByName(rows: Row[], options: TableQuery): Row | undefined {
  const widest = Math.max(...rows.map(({ cells }) => cells.length));
  // A name that is too large to be a column's number, such as 2030, is a heading.
  const isColumnNumber = (name: string): boolean => /^\d+$/.test(name) && Number(name) <= widest;
  const heading = [options.column, options.timestamps, options.weights]
    .find((name) => name !== undefined && !isColumnNumber(name));
  const matches = [...rows.keys()]
    .filter((index) =>
      hasHeading(rows[index], heading) && canBeHeader(rows[index], rows[index + 1])
    );

  // A row with numbers is accepted as the header only if no row of its width is directly above it.
  const startsBlock = (index: number): boolean =>
    !isDirectlyAbove(rows[index - 1], rows[index]) ||
    rows[index - 1].usedWidth < rows[index].usedWidth;
  const index = matches.find((index) => !hasNumber(rows[index])) ?? matches.find(startsBlock);
  return index === undefined ? undefined : rows[index];
}

/**
 * Finds starts from the shapes of the rows. A shape lists the types of a row's cells: `Mon,40` has
 * the shape "text,number". Everything above a start is skipped as a title, so no start is allowed
 * below rows that look like data.
 */
function findStartsByShape(rows: Row[]): TableStart[] {
  const shapes = rows.map(shapeOf);
  const lastIndexOfShape = new Map(shapes.map((shape, index) => [shape, index]));
  const starts: TableStart[] = [];
  // These three describe the rows with numbers above the current row.
  const widthsAbove = new Set<number>();
  let widestAbove = 0;
  /** The index of the sample's last row that has the same shape as any of those rows. */
  let lastSimilarIndex = -1;
  /** The index of the next row with numbers, or `rows.length` if there is none. */
  let nextDataIndex = 0;

  for (const [index, row] of rows.entries()) {
    const previous = rows[index - 1];
    const previousShape = shapes[index - 1];
    if (previous && previousShape !== WORDS) {
      // A header with two similar rows below it is a table, which must not be skipped.
      if (previousShape === shapes[index - 2] && shapes[index - 3] === WORDS) break;
      widthsAbove.add(previous.usedWidth);
      widestAbove = Math.max(widestAbove, previous.usedWidth);
      lastSimilarIndex = Math.max(lastSimilarIndex, lastIndexOfShape.get(previousShape)!);
    }
    // A row that has the same shape as a later row is not a title of that row.
    if (index <= lastSimilarIndex) continue;

    const touchesPrevious = isDirectlyAbove(previous, row);
    const wordsAbove = touchesPrevious && previousShape === WORDS ? previous : undefined;
    if (shapes[index] === WORDS) {
      while (nextDataIndex < index || shapes[nextDataIndex] === WORDS) nextDataIndex++;
      const nextData = rows[nextDataIndex];
      const fitsData = nextData ? canBeHeader(row, nextData) : index === 0;
      const isInvalidRow = wordsAbove && isRowOfHeader(row, wordsAbove);
      if (fitsData && !isInvalidRow) starts.push(startBelow(row));
    } else if (!wordsAbove || wordsAbove.usedWidth < 2) {
      // This row has numbers and no header. It is either the first row of data or the header.
      const hasOnlyTitlesAbove = touchesPrevious
        ? widestAbove * DATA_CELLS_PER_TITLE_CELL <= row.usedWidth
        : !widthsAbove.has(row.usedWidth);
      if (hasOnlyTitlesAbove) starts.push({ firstLine: row.line });
      const rowsBelow = rows.slice(index + 1, index + 1 + COMPARED_ROWS);
      if (isHeaderWithNumbers(row, rowsBelow)) starts.push(startBelow(row));
    }
  }
  return starts;
}

/** Returns the types of the row's cells, or `WORDS` if nothing in the row is like a number. */
function shapeOf({ cells, usedWidth }: Row): string {
  const types = cells.slice(0, usedWidth).map(cellType);
  const isNumeric = types.includes("number") || types.includes("numberLike") ||
    (usedWidth === 1 && isParsed(parseNumber(cells[0])));
  return isNumeric ? types.join() : WORDS;
}

/**
 * A single word above several cells is a title, unless it is indented to align with one of them.
 */
function canBeHeader({ usedWidth, text }: Row, next?: Row): boolean {
  return usedWidth >= Math.min(2, next?.usedWidth ?? 0) || /^ +\S+$/.test(text);
}

/** Whether a row of words has the form of a data row for the `header` directly above it. */
function isRowOfHeader(row: Row, header: Row): boolean {
  if (header.cells.length !== row.cells.length || header.usedWidth < row.usedWidth) return false;
  return row.usedWidth > 1 || row.text.split(" ").some(isNumber);
}

/** Whether a row with numbers may be a header, as `country,2024` may be. */
function isHeaderWithNumbers(row: Row, rowsBelow: Row[]): boolean {
  if (row.cells.length !== rowsBelow[0]?.cells.length) return false;
  if (row.cells.some((cell) => isNumber(cell) && !/^\d+$/.test(cell))) return false;
  const resemblesYear = row.usedWidth > 1 ? YEAR : /^\d{4}$/;
  return row.cells.some((cell, column) => {
    // A year is a heading if most of the cells below it are not years.
    if (YEAR.test(cell)) {
      const years = rowsBelow.filter(({ cells }) => resemblesYear.test(cells[column]));
      return years.length < rowsBelow.length / 2;
    }
    // A word above numbers is a heading. So is an empty first cell, which pandas writes there.
    const isWord = /^\D+$/.test(cell) && cellType(cell) === "text";
    const isEmptyCorner = column === 0 && cell === "";
    return (isWord || isEmptyCorner) && rowsBelow.length > 1 &&
      rowsBelow.every(({ cells }) => ["number", "numberLike"].includes(cellType(cells[column])));
  });
}
