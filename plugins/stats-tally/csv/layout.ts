import { Problem, quote } from "../../../core/mod.ts";
import { type Columns, findColumns } from "./columns.ts";
import { isNumber, isRead, readNumber, typeOf } from "./numbers.ts";
import {
  badLine,
  type ColumnOptions,
  type Delimiter,
  DELIMITERS,
  nameOf,
  NAMES,
} from "./options.ts";
import { isAbove, type Row } from "./rows.ts";
import { misfits, type Sample, type Table, tablesOf } from "./table.ts";

/** Where the numbers are in a text. */
export type Layout = Table & Columns;

/** A table, with the numbers that it would count or the question that it would ask. */
type Reading = Layout & {
  faults: Row[];
  /** The delimiters that stand within one of its numbers. */
  withinNumbers: Delimiter[];
  result: string;
  problem?: Problem;
};

/**
 * Tries each plausible reading on the sample, and throws if two that explain it give different
 * numbers. If none explains it, the nearest is given, so that its first fault is what is refused.
 */
export function findLayout(sample: Sample, options: ColumnOptions): Layout {
  const given = options.delimiter ?? nameOf(/^"?sep=(.)"?$/i.exec(sample.lines[0])?.[1]);
  const all = (given ? [given] : NAMES)
    .filter((name) => given || sample.lines.some((line) => line.includes(DELIMITERS[name])))
    .flatMap((name) => tablesOf(sample, name, options))
    .filter((table) => given || isPlausible(table))
    .map((table) => read(table, options));
  const rows = rowLines(all);
  const lacksColumn = ({ problem }: Reading): number => +(!!problem && !problem.extra.columns);
  // A heading that is named says more than a column's number.
  let nearest = /^\d{0,3}$/.test(options.column ?? "") ? all : least(all, lacksColumn);
  nearest = least(least(nearest, (reading) => unexplained(reading, rows)), lacksColumn);
  nearest = nearest.filter((a) => !nearest.some((b) => yields(a, b, options)));
  // Rather refuse a row than skip it as a title.
  const [first, ...others] = least(nearest, ({ faults }) => -faults.length);

  if (!first && +options.header! > 0) {
    const fix = `Correct ${options.spell("header", options.header!)}.`;
    throw badLine(+options.header!, `no row starts here. ${fix}`);
  }
  if (!first?.header && !first?.body.length) {
    const cause = sample.whole ? "the text has" : `its first ${sample.lines.length} lines have`;
    throw new Problem(422, `There are no numbers: ${cause} only empty lines and comments.`);
  }
  const fault = first.body.find((row) => row.fault);
  if (fault) throw badLine(fault.line, fault.fault!);
  const rival = others.find(({ result }) => result !== first.result);
  if (rival) throw question(first, rival, options);
  if (first.problem) throw first.problem;
  return first;
}

function least(readings: Reading[], measure: (reading: Reading) => number): Reading[] {
  const measures = readings.map(measure);
  const minimum = Math.min(...measures);
  return readings.filter((_, index) => measures[index] === minimum);
}

/** A delimiter must part something, and the heading of a lone column holds none. */
function isPlausible({ delimiter, header, width, cellCount }: Table): boolean {
  if (delimiter !== "none") return Math.max(width, cellCount) > 1;
  return header?.comment !== false || header.text.startsWith('"') ||
    !/\t|[,;|]\S/.test(header.text);
}

function read(table: Table, options: ColumnOptions): Reading {
  const numbers = table.body.flatMap(({ cells }) => cells.filter(isNumber));
  const withinNumbers = NAMES.filter((name) =>
    numbers.some((cell) => cell.slice(0, -1).includes(DELIMITERS[name]))
  );
  const reading = { ...table, faults: faultsOf(table), withinNumbers };
  try {
    const { column, paired } = findColumns(table, options);
    const result = table.body.filter(({ cells }) => cells.some(isNumber))
      .flatMap(({ cells, reach }) =>
        column === undefined ? cells.slice(0, reach) : cells[column] ?? ""
      )
      .map(readNumber).map(({ point, comma }) => [point, comma]).join();
    return { ...reading, column, paired, result };
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    return { ...reading, problem, result: "" };
  }
}

/** The rows that do not fit the table, or hold no number. */
function faultsOf(table: Table): Row[] {
  const { delimiter, body } = table;
  const units = body[0]?.cells.map((cell) => readNumber(cell).unit) ?? [];
  const isValue = (cell: string, index: number): boolean =>
    typeOf(cell) === "number" || isRead(readNumber(cell)) && readNumber(cell).unit === units[index];
  return body.filter((row) =>
    row.strayQuote || misfits(row, table) || !row.cells.some(isValue) ||
    delimiter !== "none" && row.cells.filter((cell) => cell || !table.cuts).length === 1
  );
}

/** The lines that each delimiter makes a sound row of, in any of its readings. */
function rowLines(readings: Reading[]): Map<Delimiter, Set<number>> {
  const lines = new Map<Delimiter, Set<number>>();
  for (const { delimiter, body, faults } of readings) {
    const sound = lines.getOrInsert(delimiter, new Set());
    for (const { line } of new Set(body).difference(new Set(faults))) sound.add(line);
  }
  return lines;
}

/**
 * How many lines a reading leaves unexplained. Words directly above their rows are a header, which
 * explains the titles above it too, unless another delimiter makes rows of those.
 */
function unexplained(
  { delimiter, header, body, faults, titles }: Reading,
  rows: Map<Delimiter, Set<number>>,
): number {
  if (header?.comment !== false || header.cells.some(isNumber)) {
    return faults.length + titles.length;
  }
  if (!body[0] || !isAbove(header, body[0]) || /^\d+\s/.test(header.cells[0])) {
    return faults.length + titles.length + 1;
  }
  if (faults.length > 0 && titles.some((title) => isAbove(title, header))) {
    return faults.length + titles.length;
  }
  const isRow = ({ line }: Row): boolean =>
    NAMES.some((other) => other !== delimiter && other !== "space" && rows.get(other)?.has(line));
  return faults.length + titles.filter(isRow).length;
}

/** The conventions by which `a` is not what anyone means, where `b` explains the text as well. */
function yields(a: Reading, b: Reading, { column, decimal }: ColumnOptions): boolean {
  if (a.delimiter === b.delimiter) return false;
  const cuts = (one: Reading, other: Reading): boolean =>
    other.withinNumbers.includes(one.delimiter);
  // Who names a decimal mark has whole numbers in mind, and who names a column has several.
  const isOne = (one: Table): boolean | undefined => {
    if (decimal && (!column || decimal === "comma")) return true;
    if (column && one.header?.comment !== false && !readNumber(one.body[0].text).unit) return false;
  };
  if (a.delimiter === "none") return isOne(a) === false;
  if (b.delimiter === "none") return isOne(b) === true;
  // Spaces are text between other delimiters, and numbers hold commas but no tab, ; or |.
  if (a.delimiter === "space") return !cuts(b, a);
  return b.delimiter === "tab" || b.delimiter !== "space" && cuts(a, b);
}

function question(a: Reading, b: Reading, { spell }: ColumnOptions): Problem {
  const { line, text } = [a.body[0], b.body[0]].toSorted((x, y) => x?.line - y?.line)[0] ??
    a.header;
  const ask = (doubt: string): Problem => badLine(line, `${quote(text)} ${doubt}.`);
  if (a.delimiter === b.delimiter) {
    const [data, heading] = [a, b].map(({ header }) => spell("header", header?.line ?? "none"));
    return ask(
      `may be a heading or a row of data. Add ${heading} for the first, or ${data} for the second`,
    );
  }
  const [first, second] = [a, b].filter(({ delimiter }) => delimiter !== "none")
    .map(({ delimiter }) => spell("delimiter", delimiter));
  if (second) return ask(`can be split in two ways. Add ${first} or ${second}`);
  const { unit } = readNumber(text.trim());
  const marks = `${spell("decimal", "comma")} or ${spell("decimal", "point")}`;
  return ask(
    `may be one number or several${unit && `, with the unit ${unit}`}. For one, name the decimal ` +
      `mark with ${marks}; for several, add ${first}, or choose one with ${spell("column", 2)}`,
  );
}
