import type * as z from "zod";
import { printable } from "../../core/log/escape.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";
import { Collector, kindFor } from "../../plugins/stats-tally/collector.ts";
import { type ColumnOptions, tableQuery } from "../../plugins/stats-tally/csv/options.ts";
import { ColumnReader } from "../../plugins/stats-tally/csv/read_column.ts";
import { type AnyTally, KINDS } from "../../plugins/stats-tally/kinds.ts";
import { formatFigure, reportTable } from "../../plugins/stats-tally/stats/report.ts";
import { Tally } from "../../plugins/stats-tally/stats/tally.ts";
import { summarise, type Summary, summaryQuery } from "../../plugins/stats-tally/summary.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printError } from "../print.ts";

const READ_BYTES = 64 << 10;

/** The help of `blinkbus tally`. */
export const help: string = `Usage: blinkbus tally [FILE...] [flags]

Summarises a column of numbers or of a CSV file. With no FILE, or with -, it reads standard
input. Several files are pooled. It needs no service.

  --column NAME          A heading, or a number counted from 1
  --weights NAME         The column of the values' weights
  --timestamps NAME      The column of their times, in ISO 8601 or as numbers
  --delimiter NAME       comma, semicolon, tab, bar, space or none
  --header LINE|none     The line of the header, counted from 1
  --comments skip|data   What lines that start with # are
  --summaries skip|data  What rows with labels like Total are
  --decimal point|comma  The decimal mark, where the numbers do not show it
  --lenient              Skip rows that hold no number, and say so
  --quantiles LIST       Probabilities (0.5,0.9,0.99)
  --cumulative LIST      Values, to get the share that is at most each
  --alpha ALPHA          1 less the confidence of the mean's interval (0.05)
  --side SIDE            The side of that interval: both, left or right (both)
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
  const { lenient, json, quantiles, cumulative, alpha, side, ...table } = values;
  if (positionals.length === 0 && Deno.stdin.isTerminal()) {
    throw usageError("Name a file, or pipe numbers in. See --help.");
  }
  const query = readFlags(summaryQuery, { quantiles, cumulative, alpha, side });
  const spell: ColumnOptions["spell"] = (name, value) =>
    name === "lenient" ? "--lenient" : `--${name} ${value}`;

  const options = { ...readFlags(tableQuery, table), lenient, spell };

  const parts: AnyTally[] = [];
  for (const file of positionals.length > 0 ? positionals : ["-"]) {
    parts.push(await tallyFile(file, options));
  }
  const description = parts.length > 1 ? "all" : parts[0].description;
  const all = new KINDS[kindFor(options)].Class({ description });
  for (const part of parts) all.merge(part as never);
  const summary = summarise(all, query);
  if (!json && parts.length > 1) print(`${reportTable([...parts, all])}\n`);
  print(json ? JSON.stringify(summary) : describe(all, summary, query.alpha));
  return 0;
}

function readFlags<T>(schema: z.ZodType<T>, flags: object): T {
  try {
    return validate(schema, { ...flags });
  } catch (error) {
    throw usageError(`--${messageOf(error)}`);
  }
}

async function tallyFile(file: string, options: ColumnOptions): Promise<AnyTally> {
  const name = file === "-" ? "stdin" : file;
  const about = (text: string): string => printable(`${name}: ${text}`);
  try {
    const reader = new ColumnReader(options, () => new Collector(kindFor(options), name));
    using opened = file === "-" ? undefined : await Deno.open(file);
    const buffer = new Uint8Array(READ_BYTES);
    for (let size; (size = await (opened ?? Deno.stdin).read(buffer)) !== null;) {
      reader.write(buffer.subarray(0, size));
    }
    const { sink: { tally }, notes } = reader.end();
    for (const note of notes) printError(about(note));
    return tally;
  } catch (error) {
    throw new Problem(422, about(messageOf(error).replace(/ \(os error .*/s, ".")));
  }
}

function describe(tally: AnyTally, summary: Summary, alpha: number): string {
  const percent = (share: number): string => formatFigure(share * 100);
  const rough = tally.exact ? "" : " (within 1%)";
  const sorted = (table: Record<string, number> = {}): [number, number][] =>
    Object.entries(table).map(([key, value]): [number, number] => [Number(key), value])
      .sort(([a], [b]) => a - b);
  const figures = (table: Record<string, number>): string[][] =>
    Object.entries(table).map(([label, figure]) => [label, formatFigure(figure)]);
  const lines = [
    ["n", formatFigure(tally.n)],
    ...figures(
      tally instanceof Tally
        ? { sum: tally.sum }
        : { "sum of weights": tally.sumOfWeights, "weighted sum": tally.weightedSum },
    ),
    ["mean", formatFigure(summary.mean)],
    [`${percent(1 - alpha)}% interval`, summary.confidenceInterval?.map(formatFigure).join(" to ")],
    ["st. dev.", formatFigure(summary.stDev)],
    ...figures(
      tally instanceof Tally
        ? { skewness: tally.sampleSkewness, "excess kurtosis": tally.sampleExcessKurtosis }
        : {},
    ),
    ["min", formatFigure(tally.min)],
    ...sorted(summary.quantiles).map((
      [p, value],
    ) => [`p${percent(p)}`, formatFigure(value) + rough]),
    ["max", formatFigure(tally.max)],
    ...sorted(summary.cumulativeProbabilities)
      .map(([value, share]) => [`at most ${value}`, `${percent(share)}%`]),
  ];
  return lines.map(([label, figure = "-"]) => `${label!.padEnd(16)} ${figure}`).join("\n");
}
