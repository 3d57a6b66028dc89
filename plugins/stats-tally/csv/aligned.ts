/**
 * Tables whose columns are aligned with spaces, such as the output of `df`. Splitting them at
 * fixed positions keeps empty cells in place, and keeps a cell such as `New York` together.
 *
 * @module
 */

import { isNumber, parseNumber } from "./numbers.ts";

/** Column breaks are looked for only in this many characters of each line. */
const MAX_WIDTH = 4096;

/** A range of positions between two gaps. A gap is a position that is blank in every line. */
interface Span {
  start: number;
  end: number;
  /** Whether the header has text in this range. It is true if there is no header. */
  hasHeading: boolean;
  /** Whether any other line has text in this range. */
  hasData: boolean;
}

/** Splits a line at the positions `breaks`. Returns undefined if that would cut a word. */
export function splitAligned(text: string, breaks: number[]): string[] | undefined {
  const cells: string[] = [];
  let start = 0;
  for (const position of breaks) {
    if (position >= text.length) break;
    if (text[position] !== " ") return undefined;
    cells.push(text.slice(start, position).trim());
    start = position;
  }
  cells.push(text.slice(start).trim());
  const cellsInText = cells.length;
  cells.length = breaks.length + 1;
  return cells.fill("", cellsInText);
}

/** Returns the positions between the columns, or undefined if the lines are not aligned. */
export function findColumnBreaks(body: string[], header = ""): number[] | undefined {
  const lines = [header, ...body];
  if (!lines.some((line) => line.includes("  "))) return undefined;
  if (lines.some((line) => /["\t]/.test(line))) return undefined;

  const spans = findSpans(body, header);
  const breaks = spans.slice(0, -1)
    .filter((_, index) => endsColumn(spans, index))
    .map(({ end }) => end);
  if (breaks.length === 0) return undefined;

  // The alignment is a coincidence if no line fills every column, or if a column holds two cells.
  if (lines.every((line) => wordsOf(line).length <= breaks.length)) return undefined;
  const headings = splitAligned(header, breaks)!;
  if (headings.some((heading) => heading.includes("  "))) return undefined;
  const headingHasSpace = headings.map((heading) => heading.includes(" "));
  const looksLikeTwoCells = (cell: string, column: number): boolean => {
    // `20.5MiB / 7.6GiB` is one cell, and so is a number with a unit.
    if (!cell.includes(" ") || cell.includes(" / ") || parseNumber(cell).unit) return false;
    if (headingHasSpace[column] || !header) return wordsOf(cell).some(isNumber);
    const isLastColumn = column === breaks.length;
    return !isLastColumn && cell.includes("  ");
  };
  if (body.some((line) => splitAligned(line, breaks)!.some(looksLikeTwoCells))) return undefined;
  return breaks;
}

function findSpans(body: string[], header: string): Span[] {
  const usedByAnyLine = maskOf([header, ...body], (character) => character !== " ");
  const usedByBody = maskOf(body, (character) => character.trim() !== "");
  return Array.from(usedByAnyLine.matchAll(/x+/g), (match) => {
    const start = match.index;
    const end = start + match[0].length;
    const hasText = (line: string): boolean => /\S/.test(line.slice(start, end));
    return { start, end, hasHeading: !header || hasText(header), hasData: hasText(usedByBody) };
  });
}

/** Whether the span at `index` and the next one belong to different columns. */
function endsColumn(spans: Span[], index: number): boolean {
  // The number of spaces between the span at index `at` and the next span
  const gapAfter = (at: number): number => (spans[at + 1]?.start ?? Infinity) - spans[at].end;
  const span = spans[index];
  const next = spans[index + 1];
  // A span without a heading joins the nearer of its neighbours.
  if (!next.hasHeading) return gapAfter(index + 1) < gapAfter(index) && spans[index + 2].hasHeading;
  if (!span.hasHeading && index > 0) return gapAfter(index) >= gapAfter(index - 1);
  // A single space may be inside a heading, as in "Mounted on", unless both words are above data.
  return gapAfter(index) > 1 || (span.hasData && next.hasData);
}

/** Returns a line with an x at each position where any line has a character that passes `test`. */
function maskOf(lines: string[], test: (character: string) => boolean): string {
  const mask: string[] = [];
  for (const line of lines) {
    for (let at = 0; at < Math.min(line.length, MAX_WIDTH); at++) {
      if (mask[at] !== "x") mask[at] = test(line[at]) ? "x" : " ";
    }
  }
  return mask.join("");
}

function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}
