import { Buffer } from "node:buffer";
import { decodeText } from "../../core/util/decode_text.ts";
import { messageOf, Problem, quote } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";
import type { ColumnOptions } from "../../plugins/stats-tally/csv/options.ts";
import { readColumn } from "../../plugins/stats-tally/csv/read_column.ts";
import { formatFigure, reportTable } from "../../plugins/stats-tally/stats/report.ts";
import { Tally } from "../../plugins/stats-tally/stats/tally.ts";
import { summarise, type Summary, summaryQuery } from "../../plugins/stats-tally/summary.ts";
import { parseFlags, usage } from "../flags.ts";

const MAX_BYTES = 256 << 20;

/** The help of `blinkbus tally`. */
export const help: string = `Usage: blinkbus tally [FILE...] [flags]

Summarises a column of numbers or of a CSV file. With no FILE, or with -, it reads standard
input. Several files are pooled. It needs no service.

  --column NAME          A heading, or a number counted from 1
  --decimal point|comma  The decimal mark, where the numbers do not show it
  --lenient              Skip rows that hold no number, and say so
  --quantiles LIST       Probabilities (0.5,0.9,0.99)
  --cumulative LIST      Values, to get the share that is at most each
  --alpha ALPHA          1 less the confidence of the mean's interval (0.05)
  --side SIDE            The side of that interval: both, left or right (both)
  --json                 Print every statistic as JSON`;

/** Prints the statistics of the files or of standard input. */
export async function run(args: string[]): Promise<number> {
  const { values: { column, decimal, lenient, json, ...asked }, positionals } = parseFlags(args, {
    column: { type: "string" },
    decimal: { type: "string" },
    lenient: { type: "boolean" },
    quantiles: { type: "string" },
    cumulative: { type: "string" },
    alpha: { type: "string" },
    side: { type: "string" },
    json: { type: "boolean" },
  });
  if (decimal !== undefined && decimal !== "point" && decimal !== "comma") {
    throw usage(`--decimal must be point or comma, not ${quote(decimal)}.`);
  }
  if (positionals.length === 0 && Deno.stdin.isTerminal()) {
    throw usage("Name a file, or pipe numbers in. See --help.");
  }
  const query = readQuery(asked);
  const spell: ColumnOptions["spell"] = (name, value) =>
    name === "lenient" ? "--lenient" : `--${name} ${value}`;

  const parts: Tally[] = [];
  for (const file of positionals.length > 0 ? positionals : ["-"]) {
    parts.push(await tallyFile(file, { column, decimal, lenient, spell }));
  }
  const all = new Tally({ description: parts.length > 1 ? "all" : parts[0].description });
  for (const part of parts) all.merge(part);
  const summary = summarise(all, query);
  if (!json && parts.length > 1) console.log(`${reportTable([...parts, all])}\n`);
  console.log(json ? JSON.stringify(summary) : describe(all, summary, query.alpha));
  return 0;
}

function readQuery(asked: object): ReturnType<typeof summaryQuery.parse> {
  try {
    return validate(summaryQuery, { ...asked });
  } catch (error) {
    throw usage(`--${messageOf(error)}`);
  }
}

async function tallyFile(file: string, options: ColumnOptions): Promise<Tally> {
  const tally = new Tally({ description: file === "-" ? "stdin" : file });
  // A file's own text must not steer the terminal.
  const about = (text: string): string => `${tally.description}: ${text}`.replace(/\p{Cc}/gu, " ");
  try {
    const { values, notes } = readColumn(decodeText(await read(file), "windows-1252"), options);
    tally.registerAll(values);
    for (const note of notes) console.error(about(note));
    return tally;
  } catch (error) {
    throw new Problem(422, about(messageOf(error).replace(/ \(os error .*/s, ".")));
  }
}

async function read(file: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (file === "-" ? Deno.stdin : await Deno.open(file)).readable) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_BYTES) throw new Error("It is over 256 MiB. Split it, and name all the parts.");
  }
  return Buffer.concat(chunks);
}

function describe(tally: Tally, summary: Summary, alpha: number): string {
  const percent = (share: number): string => formatFigure(share * 100);
  const rough = tally.exact ? "" : " (within 1%)";
  const sorted = (table: Record<string, number> = {}): [number, number][] =>
    Object.entries(table).map(([key, value]): [number, number] => [Number(key), value])
      .sort(([a], [b]) => a - b);
  const lines = [
    ["n", formatFigure(tally.n)],
    ["sum", formatFigure(tally.sum)],
    ["mean", formatFigure(tally.sampleMean)],
    [`${percent(1 - alpha)}% interval`, summary.confidenceInterval?.map(formatFigure).join(" to ")],
    ["st. dev.", formatFigure(tally.sampleStDev)],
    ["skewness", formatFigure(tally.sampleSkewness)],
    ["excess kurtosis", formatFigure(tally.sampleExcessKurtosis)],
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
