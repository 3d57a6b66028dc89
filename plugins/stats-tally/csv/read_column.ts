import { Problem, quote } from "../../../core/mod.ts";
import { ColumnValues } from "./column_values.ts";
import { findLayout, type Layout } from "./layout.ts";
import { badLine, type ColumnOptions } from "./options.ts";
import { type Row, splitRows } from "./rows.ts";

const LINES_IN_NOTE = 5;
const TOTAL = /^((grand )?totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** The numbers of a column, and a note on each kind of row left out and on each assumption. */
export interface Column {
  values: number[];
  notes: string[];
}

/** Reads a column of numbers from CSV or plain text, or throws a 422 that names line and cause. */
export function readColumn(text: string, options: ColumnOptions): Column {
  if (text.includes("\0")) {
    throw new Problem(422, "This is not text: it has zero bytes. Save it as CSV, in UTF-8.");
  }
  const layout = findLayout(text, options);
  const { delimiter, header, firstLine, column } = layout;
  const numbers = new ColumnValues(options);
  const titles = new Skipped("above the data");
  const empty = new Skipped("without content");
  const invalid = new Skipped("without a number");
  let last: Row | undefined;
  const reject = (line: number, cause: string): void => {
    if (options.lenient) return invalid.add(line);
    const fix = `Correct it, or skip such rows with ${options.spell("lenient", "true")}.`;
    const heading = last || options.column
      ? ""
      : ` If it is the heading, name it with ${options.spell("column", "HEADING")}.`;
    throw badLine(line, `${cause}. ${fix}${heading}`);
  };

  for (const row of splitRows(text, delimiter)) {
    const { line, cells, reach } = row;
    if (reach === 0) empty.add(line);
    else if (line === header?.line) continue;
    else if (line < firstLine) titles.add(line);
    else if (reach > layout.maxReach || cells.length > layout.maxCells && delimiter === ",") {
      reject(line, overflow(row, layout));
    } else {
      for (const cell of column === undefined ? cells.slice(0, reach) : [cells[column] ?? ""]) {
        if (numbers.add(cell, line)) last = row;
        else reject(line, cell ? `${quote(cell)} is not a finite number` : "the cell is empty");
      }
    }
  }

  const { values, notes } = numbers.finish(delimiter === ";");
  if (!last) {
    const where = header ? ` below the heading ${quote(header.cells[column!] ?? "")}` : "";
    throw badLine(header?.line ?? firstLine, `there are no numbers${where}.`);
  }
  if (header) notes.unshift(`Read the column ${quote(header.cells[column!] || column! + 1)}.`);
  notes.push(...[titles, empty, invalid].flatMap((skipped) => skipped.note()));
  return { values, notes: [...notes, ...dropTotal(last, values)] };
}

function overflow({ cells }: Row, { maxReach, delimiter }: Layout): string {
  const cause = `it has ${cells.length} cells, and the table has ${maxReach}`;
  return `${cause}; a cell with ${quote(delimiter)} in it needs quotes`;
}

/** Takes off a last row that is called a total and is one. */
function dropTotal({ line, cells }: Row, values: number[]): string[] {
  const label = cells.find((cell) => TOTAL.test(cell));
  if (label === undefined || values.length < 2) return [];
  const total = values.at(-1)!;
  const rest = values.reduce((sum, value) => sum + value) - total;
  if (Math.abs(total - rest) > Math.abs(total) * 1e-3) {
    return [`Counted ${quote(label)} on line ${line}, as it is not the sum of the rows above.`];
  }
  values.pop();
  return [`Skipped ${quote(label)} on line ${line}, the sum of the rows above.`];
}

/** Rows left out for one reason. */
class Skipped {
  #count = 0;
  #lines: number[] = [];

  constructor(readonly reason: string) {}

  add(line: number): void {
    if (++this.#count <= LINES_IN_NOTE) this.#lines.push(line);
  }

  note(): string[] {
    if (this.#count === 0) return [];
    const s = this.#count > 1 ? "s" : "";
    const lines = this.#lines.join(", ") + (this.#count > LINES_IN_NOTE ? ", …" : "");
    return [`Skipped ${this.#count} row${s} ${this.reason} (line${s} ${lines}).`];
  }
}
