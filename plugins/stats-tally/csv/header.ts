import { isNumber, isRead, readNumber, typeOf } from "./numbers.ts";
import type { Row } from "./rows.ts";

/** Whether `cell` is the heading `name`, whatever its case and spacing. */
export function isNamed(cell: string, name: string): boolean {
  const plain = (text: string): string =>
    text.normalize().replace(/^#\s*(?=.)/, "").replace(/\s+/g, " ").trim().toLowerCase();
  return plain(cell) === plain(name);
}

export function isData({ cells }: Row): boolean {
  return cells.some((cell) => ["number", "digits"].includes(typeOf(cell)));
}

/** The row that has the heading `name`. One that holds numbers too must open its table. */
export function namedHeader(rows: Row[], name: string): Row | undefined {
  const found = rows.filter((row, index) =>
    row.reach >= Math.min(2, rows[index + 1]?.reach ?? 0) &&
    row.cells.some((cell) => isNamed(cell, name))
  );
  return found.find(({ cells }) => !cells.some(isNumber)) ?? found.find((row) => {
    const above = rows[rows.indexOf(row) - 1];
    return !above || above.line < row.line - 1 || above.reach < row.reach;
  });
}

/** The row of words that best fits the data below it, and has no such data above it. */
export function likelyHeader(rows: Row[]): Row | undefined {
  const data = rows.filter(isData);
  if (data.length === 0) {
    return rows[0]?.cells.some((cell) => isRead(readNumber(cell))) ? undefined : rows[0];
  }
  const shapes = data.map(({ cells, reach }) => cells.slice(0, reach).map(typeOf).join());
  let header: Row | undefined;
  let [best, passed] = [0, 0];
  for (const [index, row] of rows.entries()) {
    const next = data[passed];
    if (row === next) passed++;
    if (!next || row === next || row.reach < Math.min(2, next.reach)) continue;
    const above = data.slice(0, passed);
    if (shapes.indexOf(shapes[passed]) < passed || passed > data.length - passed + 20) break;
    const follows = rows[index - 1]?.line === row.line - 1 && above.at(-1) !== rows[index - 1];
    // Below a header, words are a faulty row, unless a blank line or other data come between.
    if (header && above.at(-1)?.line === row.line - 1 && header.reach >= row.reach) {
      if (above.at(-1)!.cells.some((cell) => typeOf(cell) === "digits")) break;
    }
    const fit = 2 * Math.min(row.reach, next.reach) + +(row.cells.length === next.cells.length);
    const isLoneHeading = row.reach === 1 && !row.text.split(" ").some(isNumber);
    if (fit > best || fit === best && (!follows || isLoneHeading)) [header, best] = [row, fit];
  }
  return header;
}

/** Whether the first row of a table without a header is unlike the others, as `land,2024` is. */
export function mayBeHeader([first, ...rest]: Row[], column: number): boolean {
  if (rest.length === 0 || !/^\d+$/.test(first.cells[column])) return false;
  const isYear = ({ cells }: Row): boolean => /^(19|20)\d\d$/.test(cells[column]);
  const isLike = (row: Row): boolean =>
    first.reach > 1 ? isYear(row) : /^\d{4}$/.test(row.cells[column]);
  return isYear(first) && rest.filter(isLike).length < rest.length / 2 ||
    rest.length > 1 &&
      first.cells.some((cell, index) =>
        typeOf(cell) === "text" && !/\d/.test(cell) &&
        rest.every(({ cells }) => ["number", "digits"].includes(typeOf(cells[index])))
      );
}
