import { findColumnBreaks } from "./aligned.ts";
import { hasHeading } from "./headings.ts";
import { cellType } from "./numbers.ts";
import type { Delimiter, TableQuery } from "./options.ts";
import { COMMENT, type Row, RowSplitter } from "./rows.ts";
import { findStarts, hasNumber, type TableStart } from "./table_start.ts";

/** The first lines of a text. */
export interface Sample {
  lines: string[];
  isWholeText: boolean;
}

/** One way to split the sample into titles, a header and rows of cells. */
export interface Table extends TableStart {
  delimiter: Delimiter;
  /** Whether lines that start with # are comments. */
  hasComments: boolean;
  /** The positions between the columns, if they are aligned with spaces. */
  columnBreaks?: number[];
  /** The rows above the table. */
  titles: Row[];
  /** The sample's rows of data, without comments and empty rows. */
  body: Row[];
  /** The number of columns. */
  width: number;
  /** The number of cells in the first row with a number, including empty cells at its end. */
  cellCount: number;
}

/** Returns one table for each place where the data could start, if split at `delimiter`. */
export function possibleTables(sample: Sample, delimiter: Delimiter, options: TableQuery): Table[] {
  const hasComments = options.comments
    ? options.comments === "skip"
    : detectComments(splitSample(sample, new RowSplitter(delimiter, true)));
  const rows = splitSample(sample, new RowSplitter(delimiter, hasComments));

  return findStarts(rows, options).map((start) => {
    const { firstLine } = start;
    const isInBody = ({ line, isComment }: Row): boolean => line >= firstLine && !isComment;
    let body = rows.filter(isInBody);
    const cellCount = (body.find(hasNumber) ?? body[0])?.cells.length ?? 0;
    let header = findHeaderInComments(rows, start, delimiter, cellCount, options) ?? start.header;
    let columnBreaks: number[] | undefined;
    let widthWithoutHeader = cellCount;

    if (delimiter === "space") {
      if (header && hasUnnamedFirstColumn(header, body, cellCount)) {
        header = { ...header, cells: ["", ...header.cells] };
      }
      columnBreaks = findColumnBreaks(body.map(({ text }) => text), header?.text);
      if (columnBreaks) {
        const splitter = new RowSplitter(delimiter, hasComments, columnBreaks);
        body = splitSample(sample, splitter).filter(isInBody);
        if (header) {
          const { cells } = new RowSplitter(delimiter, false, columnBreaks).push(header.text)!;
          header = { ...header, cells };
        }
        widthWithoutHeader = columnBreaks.length + 1;
      } else if (!header) {
        widthWithoutHeader = widthIfRowsEndInText(body) ?? cellCount;
      }
    }

    const width = header?.cells.length ?? widthWithoutHeader;
    const titles = rows.filter(({ line, isComment }) =>
      !isComment && line < firstLine && line !== header?.line
    );
    return {
      delimiter,
      hasComments,
      columnBreaks,
      header,
      firstLine,
      titles,
      body,
      width,
      cellCount,
    };
  });
}

/**
 * Whether `row` has more cells than the table has columns. With spaces as the delimiter, too few
 * cells are wrong too, because nothing shows which cell is missing.
 */
export function hasWrongWidth(row: Row, { delimiter, width, cellCount }: Table): boolean {
  const { cells, usedWidth } = row;
  if (delimiter === "space") {
    if (cells.length < width) return true;
    // A last column of text may have any number of words, like the command in the output of `ps`.
    return usedWidth > width && cellType(cells[width - 1]) !== "text";
  }
  if (usedWidth > width) return true;
  // Even an extra empty cell counts here, because a decimal comma may have shifted the others.
  return delimiter === "comma" && cells.length > Math.max(width, cellCount);
}

/** Returns the rows of the sample that are not empty. */
function splitSample({ lines, isWholeText }: Sample, splitter: RowSplitter): Row[] {
  const rows = lines.map((line) => splitter.push(line));
  if (isWholeText) rows.push(splitter.end());
  return rows.filter((row) => row !== undefined).filter(({ usedWidth }) => usedWidth > 0);
}

/** Whether # starts comments. It does not if every row with a number has a label such as #12. */
function detectComments(rows: Row[]): boolean {
  const numeric = rows.filter(hasNumber);
  return numeric.length === 0 || numeric.some(({ text }) => !/^#\S/.test(text));
}

/** Finds a header that is written as a comment, such as `# time temp`. */
function findHeaderInComments(
  rows: Row[],
  { header, firstLine }: TableStart,
  delimiter: Delimiter,
  cellCount: number,
  options: TableQuery,
): Row | undefined {
  if (header && !header.isComment) return undefined;
  if (!header && options.header) return undefined;
  const comments = header ? [header] : rows.filter((row) => row.isComment && row.line < firstLine);
  const fitting = comments
    // The # is either a comment's mark or the first heading, so both forms are tried.
    .flatMap((row) => [uncomment(row, delimiter), row])
    .filter(({ cells, usedWidth }) => usedWidth === cellCount || cells.length === cellCount);
  return fitting.find((row) => hasHeading(row, options.column)) ?? fitting.at(-1);
}

/** Replaces the comment's mark with spaces, which keeps aligned headings in place. */
function uncomment(row: Row, delimiter: Delimiter): Row {
  const text = row.text.replace(COMMENT, (mark) => " ".repeat(mark.length));
  const { cells, usedWidth } = new RowSplitter(delimiter, false).push(text) ?? row;
  return { ...row, text, cells, usedWidth };
}

/** The R language writes the quoted names of the rows in a first column that has no heading. */
function hasUnnamedFirstColumn(header: Row, body: Row[], cellCount: number): boolean {
  return header.cells.length === cellCount - 1 &&
    [header, ...body].every(({ text }) => text[0] === '"');
}

/** If every row ends in text of any number of words, returns the width of the narrowest row. */
function widthIfRowsEndInText(body: Row[]): number | undefined {
  const width = Math.min(...body.map(({ usedWidth }) => usedWidth));
  return body.every(({ cells }) => cellType(cells[width - 1]) === "text") ? width : undefined;
}
