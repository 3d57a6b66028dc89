import { Tally } from "./tally.ts";
import type { WeightedTally } from "./weighted_tally.ts";

const HEADINGS = ["Tally", "n", "mean", "st. dev.", "min", "median", "max"];

/**
 * A table for a fixed-width font, with a line for each tally. The deviation is the sample's.
 *
 * @example
 * ```ts
 * const tally = new Tally({ description: "build seconds" });
 * tally.registerAll([2, 9, 4]);
 * console.log(reportTable([tally]));
 * ```
 */
export function reportTable(tallies: Iterable<Tally | WeightedTally>): string {
  return tableOf(Array.from(tallies, (tally) => {
    const moments = tally instanceof Tally
      ? [tally.sampleMean, tally.sampleStDev]
      : [tally.weightedSampleMean, tally.weightedSampleStDev];
    const figures = [tally.n, ...moments, tally.min, tally.quantile(0.5), tally.max];
    return { name: tally.description, figures };
  }));
}

/** The same table, from the figures of each line. */
export function tableOf(lines: { name: string; figures: number[] }[]): string {
  const rows = lines
    .map(({ name, figures }) => [name.replace(/\p{Cc}/gu, " "), ...figures.map(formatFigure)]);
  const widths = HEADINGS.map((heading, column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), heading.length)
  );
  const line = (cells: string[]): string =>
    `| ${
      cells.map((cell, i) => i ? cell.padStart(widths[i]) : cell.padEnd(widths[i])).join(" | ")
    } |`;
  const rule = "-".repeat(line(HEADINGS).length);
  return [rule, line(HEADINGS), rule, ...rows.map(line), rule].join("\n");
}

/** Six significant digits, or from 1,000 up three decimals; a dash for what is not a number. */
export function formatFigure(figure: number): string {
  if (!Number.isFinite(figure)) return "-";
  const size = Math.abs(figure);
  if (size >= 1e15) return Number(figure.toPrecision(6)).toExponential();
  return String(Number(size >= 1000 ? figure.toFixed(3) : figure.toPrecision(6)));
}
