import { type Columns, findColumns } from "./columns.ts";
import { TableError } from "./errors.ts";
import { cellType, isNumber, isParsed, parseNumber } from "./numbers.ts";
import { type Delimiter, DELIMITER_NAMES, DELIMITERS, type TableQuery } from "./options.ts";
import type { Row } from "./rows.ts";
import { hasWrongWidth, type Table } from "./table.ts";

/** One possible way to read the text as a table, with the evidence that `findLayout` compares. */
export interface Candidate extends Table, Columns {
  /** The rows that do not fit the table or hold no number. */
  invalidRows: Row[];
  /** The delimiters that occur inside its numbers, such as the comma of `1,5`. */
  delimitersInNumbers: Delimiter[];
  /** The numbers that it would read, as one string that can be compared. */
  fingerprint: string;
  /** Why no column could be chosen. */
  columnError?: TableError;
}

/** Chooses the columns of `table`, and collects the evidence for and against it. */
export function evaluate(table: Table, options: TableQuery): Candidate {
  const numbers = table.body.flatMap(({ cells }) => cells.filter(isNumber));
  // The last character is left out, because the comma in `5,` is not inside the number.
  const delimitersInNumbers = DELIMITER_NAMES.filter((name) =>
    numbers.some((cell) => cell.slice(0, -1).includes(DELIMITERS[name]))
  );
  const candidate = { ...table, invalidRows: findInvalidRows(table), delimitersInNumbers };
  try {
    const { column, paired } = findColumns(table, options);
    return { ...candidate, column, paired, fingerprint: fingerprintOf(table, column) };
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    return { ...candidate, columnError: error, fingerprint: "" };
  }
}

function fingerprintOf({ body }: Table, column: number | undefined): string {
  const valueCells = body
    .filter(({ cells }) => cells.some(isNumber))
    .flatMap(({ cells, usedWidth }) =>
      column === undefined ? cells.slice(0, usedWidth) : [cells[column] ?? ""]
    );
  return valueCells.map(parseNumber).map(({ point, comma }) => [point, comma]).join();
}

function findInvalidRows(table: Table): Row[] {
  const { delimiter, body, columnBreaks } = table;
  const firstUnits = body[0]?.cells.map((cell) => parseNumber(cell).unit) ?? [];
  // An unknown unit, as in "12 crates", is accepted if the first row has it too.
  const isValue = (cell: string, index: number): boolean => {
    if (cellType(cell) === "number") return true;
    const number = parseNumber(cell);
    return isParsed(number) && number.unit === firstUnits[index];
  };
  const isUnsplit = ({ cells }: Row): boolean => {
    // Splitting an aligned row always fills it up with empty cells.
    const realCells = columnBreaks ? cells.filter((cell) => cell !== "") : cells;
    return delimiter !== "none" && realCells.length === 1;
  };
  return body.filter((row) =>
    row.hasStrayQuote || hasWrongWidth(row, table) || !row.cells.some(isValue) || isUnsplit(row)
  );
}
