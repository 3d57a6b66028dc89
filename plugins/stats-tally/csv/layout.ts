import { quote } from "../../../core/mod.ts";
import { type Candidate, evaluate } from "./candidate.ts";
import type { Columns } from "./columns.ts";
import { lineError, TableError } from "./errors.ts";
import { isNumber, parseNumber } from "./numbers.ts";
import {
  type Delimiter,
  DELIMITER_NAMES,
  delimiterNameOf,
  DELIMITERS,
  type TableQuery,
} from "./options.ts";
import { option, phrase } from "./phrase.ts";
import { isDirectlyAbove, type Row } from "./rows.ts";
import { possibleTables, type Sample, type Table } from "./table.ts";

/** A table layout: how a text is split into cells, and which columns are read. */
export type Layout = Table & Columns;

/** The first line with which a file tells Excel its delimiter, such as `sep=;`. */
const EXCEL_DELIMITER = /^"?sep=(.)"?$/i;

/**
 * Returns the table layout that fits the sample best. Throws if two layouts are equally good but
 * produce different numbers. The best layout may still have invalid rows, which `TableReader`
 * then reports one by one.
 */
export function findLayout(sample: Sample, options: TableQuery): Layout {
  const [best, ...others] = keepBest(findCandidates(sample, options), options);

  const headerLine = Number(options.header);
  if (!best && headerLine > 0) {
    throw lineError(headerLine, {
      code: "csv-header-not-found",
      cause: "no row starts here.",
      fix: phrase`Correct ${option("header", options.header!)}.`,
    });
  }
  if (!best?.header && !best?.body.length) {
    const subject = sample.isWholeText
      ? "the text has"
      : `its first ${sample.lines.length} lines have`;
    throw new TableError({
      code: "csv-no-numbers",
      cause: `There are no numbers: ${subject} only empty lines and comments.`,
    });
  }
  const unreadable = best.body.find((row) => row.error);
  if (unreadable) throw lineError(unreadable.line, unreadable.error!);
  const rival = others.find(({ fingerprint }) => fingerprint !== best.fingerprint);
  if (rival) throw ambiguityError(best, rival);
  if (best.columnError) throw best.columnError;
  return best;
}

function findCandidates(sample: Sample, options: TableQuery): Candidate[] {
  const declared = options.delimiter ?? delimiterNameOf(EXCEL_DELIMITER.exec(sample.lines[0])?.[1]);
  const tables = declared ? possibleTables(sample, declared, options) : DELIMITER_NAMES
    .filter((name) => sample.lines.some((line) => line.includes(DELIMITERS[name])))
    .flatMap((name) => possibleTables(sample, name, options))
    .filter(isPlausible);
  return tables.map((table) => evaluate(table, options));
}

/** A delimiter must split something, and the heading of a single column must not contain one. */
function isPlausible({ delimiter, header, width, cellCount }: Table): boolean {
  if (delimiter !== "none") return Math.max(width, cellCount) > 1;
  if (!header || header.isComment || header.text.startsWith('"')) return true;
  return !/\t|[,;|]\S/.test(header.text);
}

/** Narrows the candidates down by one criterion after another. */
function keepBest(all: Candidate[], options: TableQuery): Candidate[] {
  const validLines = validLinesByDelimiter(all);
  // 1 if the candidate has no column to read, or else 0. An error that lists `columns` means that
  // it has several, which is not held against it.
  const lacksColumn = ({ columnError }: Candidate): number =>
    columnError && !columnError.members.columns ? 1 : 0;

  let best = all;
  // A column with the requested heading is strong evidence, so that is checked first. A column
  // with the requested number is weak evidence.
  const isChosenByHeading = !/^\d{0,3}$/.test(options.column ?? "");
  if (isChosenByHeading) best = keepLowest(best, lacksColumn);
  best = keepLowest(best, (candidate) => countUnexplainedLines(candidate, validLines));
  best = keepLowest(best, lacksColumn);
  best = best.filter((candidate) => !best.some((other) => losesTie(candidate, other, options)));
  // It is safer to report a row as invalid than to skip it as a title.
  return keepLowest(best, ({ invalidRows }) => -invalidRows.length);
}

function keepLowest(candidates: Candidate[], score: (candidate: Candidate) => number): Candidate[] {
  const scores = candidates.map(score);
  const lowest = Math.min(...scores);
  return candidates.filter((_, index) => scores[index] === lowest);
}

/** For each delimiter, returns the lines that are valid rows in any of its candidates. */
function validLinesByDelimiter(candidates: Candidate[]): Map<Delimiter, Set<number>> {
  const byDelimiter = new Map<Delimiter, Set<number>>();
  for (const { delimiter, body, invalidRows } of candidates) {
    const lines = byDelimiter.getOrInsert(delimiter, new Set());
    for (const { line } of new Set(body).difference(new Set(invalidRows))) lines.add(line);
  }
  return byDelimiter;
}

/**
 * Counts the lines that do not fit a candidate: its invalid rows, and its titles (the lines above
 * the table). If the header is a row of words directly above the data, titles are to be expected.
 * A title then counts only if it is a valid row with another delimiter.
 */
function countUnexplainedLines(
  { delimiter, header, body, invalidRows, titles }: Candidate,
  validLines: Map<Delimiter, Set<number>>,
): number {
  const invalidAndTitles = invalidRows.length + titles.length;
  if (!header || header.isComment || header.cells.some(isNumber)) return invalidAndTitles;
  // A header that is apart from the data, or that starts like data, is unexplained itself.
  if (!body[0] || !isDirectlyAbove(header, body[0]) || /^\d+\s/.test(header.cells[0])) {
    return invalidAndTitles + 1;
  }
  const touchesTitle = titles.some((title) => isDirectlyAbove(title, header));
  if (invalidRows.length > 0 && touchesTitle) return invalidAndTitles;

  const isRowWithOtherDelimiter = ({ line }: Row): boolean =>
    DELIMITER_NAMES.some((other) =>
      other !== delimiter && other !== "space" && validLines.get(other)?.has(line)
    );
  return invalidRows.length + titles.filter(isRowWithOtherDelimiter).length;
}

/** Whether the delimiter of `other` is preferred when both candidates fit the text equally well. */
function losesTie(candidate: Candidate, other: Candidate, options: TableQuery): boolean {
  if (candidate.delimiter === other.delimiter) return false;
  if (candidate.delimiter === "none") return impliedCellsPerLine(candidate, options) === "several";
  if (other.delimiter === "none") return impliedCellsPerLine(other, options) === "one";
  // Beside another delimiter, spaces are just text, unless that delimiter would cut numbers.
  if (candidate.delimiter === "space") return !cutsNumbersOf(other, candidate);
  if (other.delimiter === "space") return false;
  // In `a;1,5` the comma loses, because it would cut a number. A tab always wins.
  return other.delimiter === "tab" || cutsNumbersOf(candidate, other);
}

function cutsNumbersOf(candidate: Candidate, other: Candidate): boolean {
  return other.delimitersInNumbers.includes(candidate.delimiter);
}

/**
 * Tells from the options whether a line such as `1,5` is one number or several. A user who names
 * the decimal mark means one number, and a user who chooses a column means several.
 */
function impliedCellsPerLine(
  { header, body }: Table,
  { column, decimal }: TableQuery,
): "one" | "several" | undefined {
  if (decimal && (!column || decimal === "comma")) return "one";
  const hasHeaderRow = header && !header.isComment;
  if (column && !hasHeaderRow && !parseNumber(body[0].text).unit) return "several";
}

/** Returns the error that asks the user to choose between two layouts. */
function ambiguityError(a: Candidate, b: Candidate): TableError {
  const firstRows = [a.body[0], b.body[0]].filter((row) => row !== undefined);
  const { line, text } = firstRows.sort((x, y) => x.line - y.line)[0] ?? a.header;

  if (a.delimiter === b.delimiter) {
    const asData = option("header", a.header?.line ?? "none");
    const asHeading = option("header", b.header?.line ?? "none");
    return lineError(line, {
      code: "csv-ambiguous-header",
      cause: `${quote(text)} may be a heading or a row of data.`,
      fix: phrase`Add ${asHeading} for the first, or ${asData} for the second.`,
    });
  }

  const [first, second] = [a, b]
    .filter(({ delimiter }) => delimiter !== "none")
    .map(({ delimiter }) => option("delimiter", delimiter));
  if (second) {
    return lineError(line, {
      code: "csv-ambiguous-delimiter",
      cause: `${quote(text)} can be split in two ways.`,
      fix: phrase`Add ${first} or ${second}.`,
    });
  }

  const { unit } = parseNumber(text.trim());
  const marks = phrase`${option("decimal", "comma")} or ${option("decimal", "point")}`;
  const forSeveral = phrase`add ${first}, or choose one with ${option("column", 2)}`;
  return lineError(line, {
    code: "csv-ambiguous-number",
    cause: `${quote(text)} may be one number or several${unit ? `, with the unit ${unit}` : ""}.`,
    fix: phrase`For one, name the decimal mark with ${marks}; for several, ${forSeveral}.`,
  });
}
