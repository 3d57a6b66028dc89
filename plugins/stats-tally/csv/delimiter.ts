import { quote } from "../../../core/mod.ts";
import { isNumber } from "./numbers.ts";
import { badLine, type ColumnOptions } from "./options.ts";
import { type Delimiter, type Row, splitRows } from "./rows.ts";

const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 2000;
/** How far down the data may start. */
export const SAMPLE_LINES = 10_000;

/** The first rows that are not empty, from which the layout is judged. */
export function sample(text: string, delimiter: Delimiter): Row[] {
  const rows = splitRows(text, delimiter).take(SAMPLE_LINES).filter(({ reach }) => reach > 0);
  const taken: Row[] = [];
  let cells = 0;
  for (const row of rows.take(SAMPLE_ROWS)) {
    if (taken.push(row) >= 4 && (cells += row.cells.length) > SAMPLE_CELLS) break;
  }
  return taken;
}

/** The most frequent of `numbers`; of several, the greatest. */
export function usual(numbers: number[]): number {
  const groups = [...Map.groupBy(numbers, (number) => number)];
  return groups.sort(([a, as], [b, bs]) => bs.length - as.length || b - a)[0]?.[0] ?? 0;
}

/** Whether `cell` is the heading `name`, whatever its case and spacing. */
export function isNamed(cell: string, name: string): boolean {
  const plain = (text: string): string =>
    text.normalize().replace(/\s+/g, " ").trim().toLowerCase();
  return plain(cell) === plain(name);
}

/** What parts the cells of `text`. Throws where a comma or a space may as well be in a number. */
export function findDelimiter(text: string, options: ColumnOptions): Delimiter {
  const declared = /^"?sep=([\t;|,])"?[\r\n]/i.exec(text)?.[1];
  if (declared) return declared as Delimiter;
  let fallback: Delimiter = "";
  for (const delimiter of ["\t", ";", "|", ",", " "] as const) {
    if (!text.includes(delimiter)) continue;
    let rows: Row[];
    try {
      rows = sample(text, delimiter);
    } catch {
      // A wrong guess can upset the quotes. If it was right, reading the text meets the fault again.
      if (delimiter !== " ") fallback ||= delimiter;
      continue;
    }
    const data = rows.filter(({ cells }) => cells.some(isNumber));
    if (usual((data.length > 0 ? data : rows).map(({ cells }) => cells.length)) < 2) continue;
    if (data.length === 0 || !", ".includes(delimiter) && liesInText(rows, data[0], options)) {
      if (delimiter !== " ") fallback ||= delimiter;
      continue;
    }
    if (delimiter !== "," && delimiter !== " ") return delimiter;
    if (fallback && liesInText(rows, data[0], options)) break;
    if (liesInNumbers(text, delimiter, rows, options)) return "";
    // Spaces also part words, and a number from its unit.
    const isTable = /^\d+$/.test(options.column ?? "") ||
      data.some(({ cells }) => cells.filter(isNumber).length > 1);
    if (delimiter === "," || isTable) return delimiter;
  }
  return fallback;
}

/** Whether the delimiter that gave `rows` merely occurs in some cells of another table. */
function liesInText(rows: Row[], firstData: Row, { column = "" }: ColumnOptions): boolean {
  const body = rows.slice(rows.indexOf(firstData));
  const hasHeading = /^\d*$/.test(column) ||
    rows.some(({ cells }) => cells.some((cell) => isNamed(cell, column)));
  return !hasHeading || body.filter(({ cells }) => cells.length > 1).length <= body.length / 2;
}

/** Whether lines such as `1,5` or `1 500` hold one number each, and not two. */
function liesInNumbers(
  text: string,
  delimiter: Delimiter,
  rows: Row[],
  { column, decimal, spell }: ColumnOptions,
): boolean {
  const lines = sample(text, "");
  const first = lines.findIndex(({ cells }) => isNumber(cells[0]));
  const numbers = lines.filter(({ cells }) => isNumber(cells[0]));
  const others = lines.slice(first).filter(({ cells: [cell] }) => !isNumber(cell));
  if (first < 0 || others.some(({ cells }) => cells[0].includes(delimiter))) return false;
  if (decimal === "comma" && delimiter === ",") return true;

  const above = rows.findLast(({ line }) => line < lines[first].line);
  if (above && above.reach > 1 && delimiter === ",") return false;
  if (column !== undefined) {
    if (/^\d+$/.test(column)) return column === "1" && above?.reach === 1;
    return first > 0 && isNamed(lines[first - 1].cells[0], column);
  }
  const widths = new Set(numbers.map(({ cells }) => cells[0].split(delimiter).length));
  if (decimal || above?.reach === 1 || widths.size > 1 || widths.has(1)) return true;
  const { line, cells: [cell] } = lines[first];
  throw badLine(
    line,
    `${quote(cell)} may be one number or several. For one, name the decimal mark with ` +
      `${spell("decimal", "comma")} or ${spell("decimal", "point")}; for a column, choose it ` +
      `with ${spell("column", "2")}; for a list, put each number on its own line.`,
  );
}
