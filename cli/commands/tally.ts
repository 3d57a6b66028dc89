import type * as z from "zod";
import { printable } from "../../core/log/escape.ts";
import { Problem } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";
import { Collector, kindFor } from "../../plugins/stats-tally/collector.ts";
import { type ColumnOptions, tableQuery } from "../../plugins/stats-tally/csv/options.ts";
import { ColumnReader } from "../../plugins/stats-tally/csv/column_reader.ts";
import { type AnyTally, KINDS } from "../../plugins/stats-tally/kinds.ts";
import { formatFigure, reportTable } from "../../plugins/stats-tally/stats/report.ts";
import { Tally } from "../../plugins/stats-tally/stats/tally.ts";
import { summarise, type Summary, summaryQuery } from "../../plugins/stats-tally/summary.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printError } from "../print.ts";
import { describeReadError } from "../read_file.ts";

const CHUNK_BYTES = 64 << 10;

export const help: string = `Usage: blinkbus tally [FILE...] [flags]

Prints statistics for a list of numbers, or for one column of a CSV file. With no FILE, or with -,
it reads standard input. The values of several files are combined. It needs no service.

  --column NAME          The column of the values: its heading, or its number counted from 1
  --weights NAME         The column of the values' weights
  --timestamps NAME      The column of the values' times, in ISO 8601 or as numbers
  --delimiter NAME       comma, semicolon, tab, bar, space or none
  --header LINE|none     The line of the header, counted from 1
  --comments skip|data   Whether to skip lines that start with #, or read them as data
  --summaries skip|data  Whether to skip rows with a label such as Total, or read them as data
  --decimal point|comma  The decimal mark, if the numbers are ambiguous
  --lenient              Skip rows that hold no number, and report them
  --quantiles LIST       The quantiles to print (default: 0.5,0.9,0.99)
  --cumulative LIST      For each of these numbers, print the share of values at or below it
  --alpha ALPHA          The significance level of the mean's confidence interval (default: 0.05)
  --side SIDE            The side of that interval: both, left or right (default: both)
  --json                 Print every statistic as JSON`;

/** Prints the statistics of the files or of standard input. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    column: { type: "string" },
    weights: { type: "string" },
    timestamps: { type: "string" },
    delimiter: { type: "string" },
    header: { type: "string" },
    comments: { type: "string" },
    summaries: { type: "string" },
    decimal: { type: "string" },
    lenient: { type: "boolean" },
    quantiles: { type: "string" },
    cumulative: { type: "string" },
    alpha: { type: "string" },
    side: { type: "string" },
    json: { type: "boolean" },
  });
  const { lenient, json, quantiles, cumulative, alpha, side, ...tableFlags } = values;
  if (positionals.length === 0 && Deno.stdin.isTerminal()) {
    throw usageError("Name a file, or pipe numbers in. See --help.");
  }
  const query = validateFlags(summaryQuery, { quantiles, cumulative, alpha, side });
  const options: ColumnOptions = {
    ...validateFlags(tableQuery, tableFlags),
    lenient,
    formatOption: (name, value) => name === "lenient" ? "--lenient" : `--${name} ${value}`,
  };

  const fileTallies: AnyTally[] = [];
  for (const file of positionals.length > 0 ? positionals : ["-"]) {
    fileTallies.push(await tallyFile(file, options));
  }
  const description = fileTallies.length > 1 ? "all" : fileTallies[0].description;
  // The options decide the kind of tally, such as plain or weighted.
  const TallyClass = KINDS[kindFor(options)].Class;
  const total = new TallyClass({ description });
  // All the tallies are of the same kind, which their type cannot express.
  for (const tally of fileTallies) total.merge(tally as never);
  const summary = summarise(total, query);
  if (!json && fileTallies.length > 1) print(`${reportTable([...fileTallies, total])}\n`);
  print(json ? JSON.stringify(summary) : formatSummary(total, summary, query.alpha));
  return 0;
}

/** Validates flags against the schema of the API's query parameters, which have the same names. */
function validateFlags<T>(schema: z.ZodType<T>, flags: object): T {
  try {
    return validate(schema, { ...flags });
  } catch (error) {
    const errors = (error as Problem).extra.errors!;
    throw usageError(errors.map(({ path, message }) => `--${path}: ${message}`).join("; "));
  }
}

async function tallyFile(file: string, options: ColumnOptions): Promise<AnyTally> {
  const name = file === "-" ? "stdin" : file;
  const withFileName = (text: string): string => printable(`${name}: ${text}`);
  try {
    const reader = new ColumnReader(options, () => new Collector(kindFor(options), name));
    using opened = file === "-" ? undefined : await Deno.open(file);
    const buffer = new Uint8Array(CHUNK_BYTES);
    const input = opened ?? Deno.stdin;
    while (true) {
      const length = await input.read(buffer);
      if (length === null) break;
      reader.write(buffer.subarray(0, length));
    }
    const { sink: { tally }, notes } = reader.end();
    for (const note of notes) printError(withFileName(note));
    return tally;
  } catch (error) {
    throw new Problem(422, withFileName(describeReadError(error)));
  }
}

/** Formats the statistics as a table with one label and one value on each line. */
function formatSummary(tally: AnyTally, summary: Summary, alpha: number): string {
  const lines: string[] = [];
  const addLine = (label: string, text = "-") => lines.push(`${label.padEnd(16)} ${text}`);
  const addFigure = (label: string, figure: number) => addLine(label, formatFigure(figure));
  const percent = (share: number): string => formatFigure(share * 100);

  addFigure("n", tally.n);
  if (tally instanceof Tally) {
    addFigure("sum", tally.sum);
  } else {
    addFigure("sum of weights", tally.sumOfWeights);
    addFigure("weighted sum", tally.weightedSum);
  }
  addFigure("mean", summary.mean);
  const interval = summary.confidenceInterval?.map(formatFigure).join(" to ");
  addLine(`${percent(1 - alpha)}% interval`, interval);
  addFigure("st. dev.", summary.stDev);
  if (tally instanceof Tally) {
    addFigure("skewness", tally.sampleSkewness);
    addFigure("excess kurtosis", tally.sampleExcessKurtosis);
  }
  addFigure("min", tally.min);
  const accuracyNote = tally.exact ? "" : " (within 1%)";
  for (const [probability, value] of sortByNumericKey(summary.quantiles)) {
    addLine(`p${percent(probability)}`, formatFigure(value) + accuracyNote);
  }
  addFigure("max", tally.max);
  for (const [value, share] of sortByNumericKey(summary.cumulativeProbabilities)) {
    addLine(`at most ${value}`, `${percent(share)}%`);
  }
  return lines.join("\n");
}

/** Returns the entries of `table` in ascending order, with their keys converted to numbers. */
function sortByNumericKey(table: Record<string, number> = {}): [number, number][] {
  const entries = Object.entries(table).map((
    [key, value],
  ): [number, number] => [Number(key), value]);
  return entries.sort(([a], [b]) => a - b);
}
