import { Tally } from "./tally.ts";
import type { WeightedTally } from "./weighted_tally.ts";

const HEADINGS = ["Tally", "n", "mean", "st. dev.", "min", "median", "max"];

/**
 * Returns a text table with a line for each tally. It shows the sample standard deviation.
 *
 * @example
 * ```ts
 * const tally = new Tally({ description: "build seconds" });
 * tally.registerAll([2, 9, 4]);
 * console.log(reportTable([tally]));
 * ```
 */
export function reportTable(tallies: Iterable<Tally | WeightedTally>): string {
  return formatTable(Array.from(tallies, (tally) => {
    const moments = tally instanceof Tally
      ? [tally.sampleMean, tally.sampleStDev]
      : [tally.weightedSampleMean, tally.weightedSampleStDev];
    const figures = [tally.n, ...moments, tally.min, tally.quantile(0.5), tally.max];
    return { name: tally.description, figures };
  }));
}

/** Formats the table of `reportTable`. The figures of each line are in the order of `HEADINGS`. */
export function formatTable(lines: { name: string; figures: number[] }[]): string {
  const rows = lines
    .map(({ name, figures }) => [name.replace(/\p{Cc}/gu, " "), ...figures.map(formatFigure)]);
  const widths = HEADINGS.map((heading, column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), heading.length)
  );
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const line = (cells: string[]): string => `| ${cells.map(align).join(" | ")} |`;
  const rule = "-".repeat(line(HEADINGS).length);
  return [rule, line(HEADINGS), rule, ...rows.map(line), rule].join("\n");
}

/** Rounds to six significant digits, or to three decimals from 1,000 up. NaN becomes a dash. */
export function formatFigure(figure: number): string {
  if (!Number.isFinite(figure)) return "-";
  const magnitude = Math.abs(figure);
  if (magnitude >= 1e15) return Number(figure.toPrecision(6)).toExponential();
  return String(Number(magnitude >= 1000 ? figure.toFixed(3) : figure.toPrecision(6)));
}
