import { findCuts } from "./aligned.ts";
import { isData, isNamed, likelyHeader, namedHeader } from "./header.ts";
import { isNumber, isRead, readNumber, typeOf } from "./numbers.ts";
import type { ColumnOptions, Delimiter } from "./options.ts";
import { COMMENT, type Row, Splitter } from "./rows.ts";

/** The first lines of a text, and whether they are all of it. */
export interface Sample {
  lines: string[];
  whole: boolean;
}

/** The sample as one delimiter parts it. */
export interface Table {
  delimiter: Delimiter;
  /** Whether lines that start with # are comments. */
  comments: boolean;
  cuts?: number[];
  header?: Row;
  /** The first line of data. What lies above it and is not the header is a title. */
  firstLine: number;
  titles: Row[];
  body: Row[];
  /** How many cells a row may fill, and how many it usually has with empty ones at its end. */
  width: number;
  usualCells: number;
}

export function findTable(sample: Sample, delimiter: Delimiter, options: ColumnOptions): Table {
  const hasNumber = ({ cells }: Row): boolean => cells.some(isNumber);
  let all = split(sample, new Splitter(delimiter, options.comments !== "data"));
  // Where every row starts with #, these are labels, such as #12 or #ff0000.
  const numeric = all.filter(hasNumber);
  const labelled = numeric.length > 0 && numeric.every(({ text }) => /^#\S/.test(text));
  const comments = options.comments ? options.comments === "skip" : !labelled;
  if (!comments) all = split(sample, new Splitter(delimiter, false));
  const rows = all.filter(({ comment }) => !comment);

  const typical = rows.filter(hasNumber);
  const widest = usual((typical.length > 0 ? typical : rows).map(({ cells }) => cells.length));
  const name = [options.column, options.timestamps, options.weights]
    .find((name) => name !== undefined && !(/^\d+$/.test(name) && +name <= widest));
  let header = options.header
    ? all.find(({ line }) => line === +options.header!)
    : (name === undefined ? undefined : namedHeader(rows, name)) ?? likelyHeader(rows);
  const start = header
    ? header.line + 1
    : options.header
    ? 1
    : rows.find((row) => isData(row) && row.cells.length * 3 > widest)?.line ?? 1;
  const firstLine = /^"?sep=/i.test(sample.lines[0]) ? Math.max(2, start) : start;
  let body = rows.filter(({ line }) => line >= firstLine);
  const usualCells = usual(body.map(({ cells }) => cells.length));

  const isTitle = delimiter === "space" && !options.header && name === undefined &&
    header?.reach !== usualCells && !sample.lines[header?.line ?? 0]?.trim();
  if (isTitle) header = undefined;

  // A comment may hold the headings, with or without its # as the first of them.
  const notes = options.header ? all.filter((row) => row === header) : header ? [] : all;
  header = notes.filter((row) => row.comment && row.line < firstLine).flatMap((row) => {
    const text = row.text.replace(COMMENT, (mark) => " ".repeat(mark.length));
    return [{ ...new Splitter(delimiter, false).push(text) ?? row, line: row.line }, row];
  }).filter(({ cells, reach }) =>
    (reach === usualCells || cells.length === usualCells) &&
    (name === undefined || cells.some((cell) => isNamed(cell, name)))
  ).at(-1) ?? header;

  const texts = body.map(({ text }) => text);
  const cuts = delimiter === "space" ? findCuts(texts, header?.text) : undefined;
  if (cuts) {
    body = split(sample, new Splitter(delimiter, comments, cuts))
      .filter(({ line, comment }) => line >= firstLine && !comment);
    header &&= { ...new Splitter(delimiter, false, cuts).push(header.text)!, line: header.line };
  }
  const titles = rows.filter(({ line }) => line < firstLine && line !== header?.line);
  const width = header?.cells.length ??
    (cuts ? cuts.length + 1 : delimiter === "space" ? wordsOf(body) ?? usualCells : usualCells);
  return { delimiter, comments, cuts, header, firstLine, titles, body, width, usualCells };
}

/** Whether a row has cells that the table has no place for, or by spaces alone too few. */
export function misfits({ cells, reach }: Row, table: Table): boolean {
  const { delimiter, width, usualCells } = table;
  if (delimiter !== "space") {
    return reach > width || delimiter === "comma" && cells.length > Math.max(width, usualCells);
  }
  // Words may run on in a last column of text, as a command's do.
  return cells.length < width || reach > width && typeOf(cells[width - 1]) !== "text";
}

/** Whether there are lines between the header and the data. */
export function standsApart({ header, body }: Table): boolean {
  return header?.comment === false && body[0]?.line > header.line + 1;
}

/** How much of the sample a table leaves unexplained, in lines. */
export function unexplained(table: Table): number {
  const { delimiter, header, titles, body, width, cuts } = table;
  const isMarked = delimiter !== "none" && delimiter !== "space";
  const { unit } = readNumber(body[0]?.text.trim() ?? "");
  const holdsNumber = (cell: string): boolean =>
    isNumber(cell) || isRead(readNumber(cell)) && readNumber(cell).unit === unit;
  // Words that stand apart may be a mere title. A header accounts for the lines above it.
  const isTitle = standsApart(table) && (width > 1 || /[ ,]|:$/.test(header!.text.trim()));
  const isRow = (row: Row): boolean =>
    isMarked ? delimiter === "comma" && /[\t;|]/.test(row.text) : isData(row);
  const above = header && !isTitle ? titles.filter(isRow) : titles;
  let lines = above.length + +isTitle + +(body.length === 0);
  for (const row of body) {
    if (row.fault) lines += 0.5;
    else if (
      misfits(row, table) ||
      (isMarked ? row.cells.length === 1 : cuts && row.cells.filter(Boolean).length === 1)
    ) lines += 1;
    if (row.strayQuote) lines += 0.5;
    if (!row.fault && !row.cells.some(holdsNumber)) lines += isMarked ? 0.75 : 1;
  }
  return lines;
}

/** The width of rows that end in text, which may have any number of words. */
function wordsOf(body: Row[]): number | undefined {
  const least = Math.min(...body.map(({ reach }) => reach));
  const endsInText = body.length > 0 &&
    body.every(({ cells }) => typeOf(cells[least - 1]) === "text");
  return endsInText ? least : undefined;
}

function split({ lines, whole }: Sample, splitter: Splitter): Row[] {
  return [...lines.map((line) => splitter.push(line)), whole ? splitter.end() : undefined]
    .filter((row): row is Row => row !== undefined && row.reach > 0);
}

/** The most frequent of `numbers`; of several, the greatest. */
function usual(numbers: number[]): number {
  const groups = [...Map.groupBy(numbers, (number) => number)];
  return groups.sort(([a, as], [b, bs]) => bs.length - as.length || b - a)[0]?.[0] ?? 0;
}
