import { isNumber, readNumber } from "./numbers.ts";

const MAX_WIDTH = 4096;

/** The cells of an aligned line, or nothing if a word lies across a cut. */
export function cutAt(text: string, cuts: number[]): string[] | undefined {
  if (cuts.some((cut) => (text[cut] ?? " ") !== " ")) return;
  return [0, ...cuts].map((from, index) => text.slice(from, cuts[index]).trim());
}

/** The positions that are blank in every line and part its columns, if the lines are aligned. */
export function findCuts(body: string[], header = ""): number[] | undefined {
  const lines = [header, ...body];
  if (!lines.some((line) => line.includes("  ")) || lines.some((line) => /["\t]/.test(line))) {
    return;
  }
  const ink = Array<string>(MAX_WIDTH).fill(" ");
  for (const line of lines) {
    for (let at = Math.min(line.length, MAX_WIDTH); at--;) if (line[at] !== " ") ink[at] = "x";
  }
  const spans = Array.from(ink.join("").matchAll(/x+/g), ({ index, 0: { length } }) => {
    const has = (line: string): boolean => /\S/.test(line.slice(index, index + length));
    return {
      from: index,
      to: index + length,
      headed: !header || has(header),
      used: body.some(has),
    };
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
  const holdsTwo = (cell: string, index: number): boolean => {
    if (!cell.includes(" ") || cell.includes(" / ") || readNumber(cell).unit) return false;
    if (headings[index].includes(" ") || !header) return words(cell).some(isNumber);
    return index < cuts.length && cell.includes("  ");
  };
  return body.some((line) => cutAt(line, cuts)!.some(holdsTwo)) ? undefined : cuts;
}
