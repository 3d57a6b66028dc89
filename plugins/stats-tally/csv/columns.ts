import { didYouMean, Problem, quote } from "../../../core/mod.ts";
import { isNumber, isRead, readNumber } from "./numbers.ts";
import { badLine, type ColumnOptions } from "./options.ts";
import { isNamed, type Table } from "./table.ts";

const COLUMNS_IN_MESSAGE = 12;

/** Places in a row, counted from 0. */
export interface Columns {
  /** Of the values; undefined for a single row, all of whose cells count. */
  column?: number;
  /** Of the weights or the times. */
  paired?: number;
}

/** The columns that the options name or leave no doubt of. Throws what the user must decide. */
export function findColumns(table: Table, options: ColumnOptions): Columns {
  const pairing = options.timestamps === undefined ? "weights" : "timestamps";
  const [column, paired] = (["column", pairing] as const).map((option) =>
    options[option] === undefined ? undefined : placeOf(option, table, options)
  );
  const isList = !table.header && table.body.length === 1 && paired === undefined;
  if (column !== undefined || isList) return { column, paired };
  return { column: onlyNumeric(table, paired, options), paired };
}

function placeOf(
  option: "column" | "weights" | "timestamps",
  { header, width, cellCount, cuts }: Table,
  { [option]: name = "", spell }: ColumnOptions,
): number {
  const count = cuts ? width : Math.max(width, cellCount);
  if (/^\d+$/.test(name) && +name >= 1 && +name <= count) return +name - 1;
  if (!header) {
    throw new Problem(
      422,
      `There is no column ${quote(name)}: the text has no header with as many cells as its rows. ` +
        `Choose one by its number, from 1 to ${width}, as in ${spell(option, 1)}.`,
    );
  }
  const { line, cells } = header;
  const alike = [...cells.keys()].filter((index) => isNamed(cells[index], name));
  const same = alike.filter((index) => cells[index] === name);
  const found = same.length > 0 ? same : alike;
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const fix = `Choose one by its number, as in ${spell(option, found[1] + 1)}.`;
    throw badLine(line, `${found.length} columns are called ${quote(name)}. ${fix}`, {
      columns: [],
    });
  }
  const fix = didYouMean(name, cells.filter((cell) => cell.length <= 200));
  throw badLine(line, `there is no column ${quote(name)}.${fix} The columns are ${list(cells)}.`);
}

function onlyNumeric(
  { header, body, width }: Table,
  paired: number | undefined,
  { spell }: ColumnOptions,
): number {
  const rows = body.filter(({ cells }, index) => index === 0 || width === 1 || cells.length > 1);
  const holding = (test: (cell: string) => boolean): number[] => {
    const found = new Set<number>();
    for (const { cells, reach } of rows) {
      for (let index = 0; index < Math.min(reach, width); index++) {
        if (index !== paired && !found.has(index) && test(cells[index])) found.add(index);
      }
    }
    return [...found].sort((a, b) => a - b);
  };
  // 5A is more often a name than five amperes.
  let places = holding((cell) => isNumber(cell) && !/^\d+[A-Za-z]$/.test(cell));
  if (places.length === 0) places = holding((cell) => isRead(readNumber(cell)));
  if (places.length === 0 && body[0]?.reach > 1) {
    throw badLine(body[0].line, `no column holds a number. The cells are ${list(body[0].cells)}.`);
  }
  if (places.length < 2) return places[0] ?? 0;
  // A heading that is missing, repeated or itself a number cannot name its column.
  const alike = Map.groupBy(header?.cells ?? [], (cell) => cell);
  const columns = places.map((index) => {
    const cell = header?.cells[index] ?? "";
    const usable = !/^\d*$/.test(cell) && alike.get(cell)!.length === 1;
    return usable ? cell : String(index + 1);
  });
  throw badLine(
    (header ?? body[0]).line,
    `${columns.length} columns hold numbers: ${list(columns)}. Choose one, as in ` +
      `${spell("column", places.at(-1)! + 1)}, or by its heading.`,
    { columns },
  );
}

function list(names: string[]): string {
  const shown = names.slice(0, COLUMNS_IN_MESSAGE).map(quote).join(", ");
  return names.length > COLUMNS_IN_MESSAGE ? `${shown}, …` : shown;
}
