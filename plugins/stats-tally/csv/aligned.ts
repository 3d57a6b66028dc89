import { isNumber, readNumber } from "./numbers.ts";

const MAX_WIDTH = 4096;

/** The cells of an aligned line, or nothing if a word lies across a cut. */
export function cutAt(text: string, cuts: number[]): string[] | undefined {
  const cells: string[] = [];
  let from = 0;
  for (const cut of cuts) {
    if (cut >= text.length) break;
    if (text[cut] !== " ") return;
    cells.push(text.slice(from, cut).trim());
    from = cut;
  }
  const filled = cells.push(text.slice(from).trim());
  cells.length = cuts.length + 1;
  return cells.fill("", filled);
}

/** The positions that are blank in every line and part its columns, if the lines are aligned. */
export function findCuts(body: string[], header = ""): number[] | undefined {
  const lines = [header, ...body];
  if (!lines.some((line) => line.includes("  ")) || lines.some((line) => /["\t]/.test(line))) {
    return;
  }
  const ink = maskOf(lines, (character) => character !== " ");
  const bodyInk = maskOf(body, (character) => character.trim() !== "");
  const spans = Array.from(ink.matchAll(/x+/g), ({ index: from, 0: { length } }) => {
    const to = from + length;
    const has = (line: string): boolean => /\S/.test(line.slice(from, to));
    return { from, to, headed: !header || has(header), used: has(bodyInk) };
  });
  const gap = (index: number): number => (spans[index + 1]?.from ?? Infinity) - spans[index].to;
  // Words without a heading join the nearer column, and so does a heading's second word.
  const cuts = spans.slice(0, -1).filter((span, index) => {
    const next = spans[index + 1];
    if (!next.headed) return gap(index + 1) < gap(index) && spans[index + 2].headed;
    if (!span.headed && index > 0) return gap(index) >= gap(index - 1);
    return gap(index) > 1 || span.used && next.used;
  }).map(({ to }) => to);

  const words = (text: string): string[] => text.match(/\S+/g) ?? [];
  if (cuts.length === 0 || lines.every((line) => words(line).length <= cuts.length)) return;
  const headings = cutAt(header, cuts)!;
  if (headings.some((heading) => heading.includes("  "))) return;
  const hasSpace = headings.map((heading) => heading.includes(" "));
  const holdsTwo = (cell: string, index: number): boolean => {
    if (!cell.includes(" ") || cell.includes(" / ") || readNumber(cell).unit) return false;
    if (hasSpace[index] || !header) return words(cell).some(isNumber);
    return index < cuts.length && cell.includes("  ");
  };
  return body.some((line) => cutAt(line, cuts)!.some(holdsTwo)) ? undefined : cuts;
}

/** A line with an x at each position where any of `lines` has a character that passes `test`. */
function maskOf(lines: string[], test: (character: string) => boolean): string {
  const mask: string[] = [];
  for (const line of lines) {
    for (let at = 0; at < Math.min(line.length, MAX_WIDTH); at++) {
      if (mask[at] !== "x") mask[at] = test(line[at]) ? "x" : " ";
    }
  }
  return mask.join("");
}
