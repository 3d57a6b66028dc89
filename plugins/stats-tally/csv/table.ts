import { findCuts } from "./aligned.ts";
import { isNumber, isRead, readNumber, typeOf } from "./numbers.ts";
import type { ColumnOptions, Delimiter } from "./options.ts";
import { COMMENT, isAbove, type Row, Splitter } from "./rows.ts";

/** Each place where a table may begin costs a pass over the sample, so only so many are tried. */
const FIRST_STARTS = 8;
const LAST_STARTS = 16;
/** How many rows below a possible header it is compared with. */
const COMPARED_ROWS = 200;

/** The first lines of a text, and whether they are all of it. */
export interface Sample {
  lines: string[];
  whole: boolean;
}

/** Where a table begins: below its header, or without one at a line. Above it are titles. */
interface Start {
  header?: Row;
  firstLine: number;
}

/** One way to read the sample. */
export interface Table extends Start {
  delimiter: Delimiter;
  /** Whether lines that start with # are comments. */
  comments: boolean;
  cuts?: number[];
  titles: Row[];
  body: Row[];
  /** How many cells a row may fill, and how many the first has with empty ones at its end. */
  width: number;
  cellCount: number;
}

/** Every plausible way to read the sample with one delimiter. */
export function tablesOf(sample: Sample, delimiter: Delimiter, options: ColumnOptions): Table[] {
  const split = (comments: boolean, cuts?: number[]): Row[] => {
    const splitter = new Splitter(delimiter, comments, cuts);
    return [...sample.lines.map((line) => splitter.push(line)), sample.whole && splitter.end()]
      .filter((row) => !!row).filter(({ reach }) => reach > 0);
  };
  // Where every row starts with #, these are labels, such as #12 or #ff0000.
  const numeric = split(true).filter(hasNumber);
  const comments = options.comments
    ? options.comments === "skip"
    : numeric.length === 0 || numeric.some(({ text }) => !/^#\S/.test(text));
  const all = split(comments);
  const rows = all.filter(({ comment }) => !comment);

  return startsOf(rows, all, options).map(({ header, firstLine }) => {
    const isBody = ({ line, comment }: Row): boolean => line >= firstLine && !comment;
    let body = all.filter(isBody);
    const cellCount = (body.find(hasNumber) ?? body[0])?.cells.length ?? 0;
    if (header ? header.comment : !options.header) {
      const above = header ? [header] : all.filter((row) => row.comment && row.line < firstLine);
      const fitting = above.flatMap((row) => headingsIn(row, delimiter))
        .filter(({ cells, reach }) => [reach, cells.length].includes(cellCount));
      header = fitting.find((row) => hasHeading(row, options.column)) ?? fitting.at(-1) ?? header;
    }
    // R gives the column of its rows' names no heading.
    if (
      delimiter === "space" && header?.cells.length === cellCount - 1 &&
      [header, ...body].every(({ text }) => text[0] === '"')
    ) {
      header = { ...header, cells: ["", ...header.cells] };
    }
    const cuts = delimiter === "space"
      ? findCuts(body.map(({ text }) => text), header?.text)
      : undefined;
    if (cuts) {
      body = split(comments, cuts).filter(isBody);
      header &&= {
        ...header,
        cells: new Splitter(delimiter, false, cuts).push(header.text)!.cells,
      };
    }
    const width = header?.cells.length ??
      (cuts ? cuts.length + 1 : delimiter === "space" && wordsOf(body) || cellCount);
    const titles = rows.filter(({ line }) => line < firstLine && line !== header?.line);
    return { delimiter, comments, cuts, header, firstLine, titles, body, width, cellCount };
  });
}

/** Whether a row has cells that the table has no place for, or by spaces alone too few. */
export function misfits({ cells, reach }: Row, { delimiter, width, cellCount }: Table): boolean {
  if (delimiter !== "space") {
    return reach > width || delimiter === "comma" && cells.length > Math.max(width, cellCount);
  }
  // Words may run on in a last column of text, as a command's do.
  return cells.length < width || reach > width && typeOf(cells[width - 1]) !== "text";
}

/** Whether `cell` is the heading `name`, whatever its case and spacing. */
export function isNamed(cell: string, name: string): boolean {
  const spaced = (text: string): string => text.replace(/\s+/g, " ");
  const plain = (text: string): string =>
    text.normalize().replace(/^#\s*(?=.)/, "").trim().toLowerCase();
  const [heading, wanted] = [spaced(cell), plain(spaced(name))];
  // Normalizing joins at most four characters, and is quadratic in a run of combining marks.
  return heading.length <= 4 * (wanted.length + 1) && plain(heading) === wanted;
}

function startsOf(rows: Row[], all: Row[], options: ColumnOptions): Start[] {
  if (options.header === "none") return [{ firstLine: 1 }];
  if (options.header) return all.filter(({ line }) => line === +options.header!).map(below);

  const widest = Math.max(...rows.map(({ cells }) => cells.length));
  const name = [options.column, options.timestamps, options.weights]
    .find((name) => name !== undefined && !(/^\d+$/.test(name) && +name <= widest));
  const named = [...rows.keys()]
    .filter((at) => hasHeading(rows[at], name) && canHead(rows[at], rows[at + 1]));
  const header = named.find((at) => !hasNumber(rows[at])) ??
    named.find((at) => !isAbove(rows[at - 1], rows[at]) || rows[at - 1].reach < rows[at].reach);
  if (header !== undefined) return [below(rows[header])];

  return startsByShape(rows)
    .filter((_, index, { length }) => index < FIRST_STARTS || index >= length - LAST_STARTS);
}

/** Where the types of the cells suggest that a table begins. */
function startsByShape(rows: Row[]): Start[] {
  const shapes = rows.map(shapeOf);
  const lastWithShape = new Map(shapes.map((shape, at) => [shape, at]));
  const starts: Start[] = [];
  // Of the rows with a shape that have been passed: their widths, and the last row like any.
  const reaches = new Set<number>();
  let widest = 0;
  let lastAlike = -1;
  /** The next row with a shape; `rows.length` if there is none. */
  let next = 0;
  for (const [at, row] of rows.entries()) {
    // A table is no title, and neither is what has the shape of a row below.
    if (shapes[at - 1] && shapes[at - 1] === shapes[at - 2] && shapes[at - 3] === "") break;
    if (shapes[at - 1]) {
      reaches.add(rows[at - 1].reach);
      widest = Math.max(widest, rows[at - 1].reach);
      lastAlike = Math.max(lastAlike, lastWithShape.get(shapes[at - 1])!);
    }
    if (at <= lastAlike) continue;
    const adjoins = isAbove(rows[at - 1], row);
    const words = adjoins && shapes[at - 1] === "" ? rows[at - 1] : undefined;
    if (!shapes[at]) {
      while (next < at || shapes[next] === "") next++;
      // Directly below a header, words are a faulty row.
      const isRow = words?.cells.length === row.cells.length && words.reach >= row.reach &&
        (row.reach > 1 || row.text.split(" ").some(isNumber));
      if ((rows[next] ? canHead(row, rows[next]) : at === 0) && !isRow) starts.push(below(row));
    } else if (!words || words.reach < 2) {
      const areTitles = adjoins ? widest * 3 <= row.reach : !reaches.has(row.reach);
      if (areTitles) starts.push({ firstLine: row.line });
      if (standsOut(rows.slice(at, at + 1 + COMPARED_ROWS))) starts.push(below(row));
    }
  }
  return starts;
}

function below(header: Row): Start {
  return { header, firstLine: header.line + 1 };
}

/** Whether `row` has the heading `name`. */
export function hasHeading({ cells }: Row, name: string | undefined): boolean {
  return name !== undefined && cells.some((cell) => isNamed(cell, name));
}

function hasNumber({ cells }: Row): boolean {
  return cells.some(isNumber);
}

/** A lone word above several cells is a title, unless it is set in over one of them. */
function canHead({ reach, text }: Row, next?: Row): boolean {
  return reach >= Math.min(2, next?.reach ?? 0) || /^ +\S+$/.test(text);
}

/** The types of a row's cells; empty for a row of words. */
function shapeOf({ cells, reach }: Row): string {
  const shape = cells.slice(0, reach).map(typeOf).join();
  return /number|digits/.test(shape) || reach === 1 && isRead(readNumber(cells[0])) ? shape : "";
}

/** Whether a first row with numbers may be a header: it has years, or words above numbers. */
function standsOut([first, ...rest]: Row[]): boolean {
  const year = /^(19|20)\d\d$/;
  const like = first.reach > 1 ? year : /^\d{4}$/;
  return first.cells.length === rest[0]?.cells.length &&
    first.cells.every((cell) => !isNumber(cell) || /^\d+$/.test(cell)) &&
    first.cells.some((cell, index) => {
      if (year.test(cell)) {
        return rest.filter(({ cells }) => like.test(cells[index])).length < rest.length / 2;
      }
      // pandas gives its index no heading.
      const isWords = /^\D+$/.test(cell) && typeOf(cell) === "text" || index === 0 && cell === "";
      return isWords && rest.length > 1 &&
        rest.every(({ cells }) => ["number", "digits"].includes(typeOf(cells[index])));
    });
}

/** A comment as a header, without its # and with it as the first heading. */
function headingsIn(row: Row, delimiter: Delimiter): Row[] {
  const text = row.text.replace(COMMENT, (mark) => " ".repeat(mark.length));
  const { cells, reach } = new Splitter(delimiter, false).push(text) ?? row;
  return [{ ...row, text, cells, reach }, row];
}

/** The width of rows that end in text, which may have any number of words. */
function wordsOf(body: Row[]): number | undefined {
  const least = Math.min(...body.map(({ reach }) => reach));
  return body.every(({ cells }) => typeOf(cells[least - 1]) === "text") ? least : undefined;
}
