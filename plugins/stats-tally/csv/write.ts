import { KINDS } from "../kinds.ts";
import type { Summary } from "../summary.ts";

const FIRST_COLUMNS = [
  "name",
  "kind",
  "unit",
  "n",
  "mean",
  "stDev",
  "min",
  "p50",
  "p90",
  "p99",
  "max",
  "exact",
];
const STATISTICS = Object.values(KINDS).flatMap(({ statistics }) => statistics);
const COLUMNS = [...new Set([...FIRST_COLUMNS, ...STATISTICS])];

/** Returns CSV with a row for each tally. The byte-order mark makes Excel read it as UTF-8. */
export function writeCsv(summaries: Summary[]): string {
  const rows = summaries.map((summary) => {
    const { 0.5: p50, 0.9: p90, 0.99: p99 } = summary.quantiles;
    const fields: Record<string, unknown> = { ...summary, p50, p90, p99 };
    return COLUMNS.map((column) => formatCell(fields[column])).join(",");
  });
  return `\ufeff${[COLUMNS.join(","), ...rows].join("\r\n")}\r\n`;
}

function formatCell(value: unknown): string {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  if (typeof value !== "string") return String(value ?? "");
  // The apostrophe prevents a spreadsheet from reading the text as a formula, a number or a date.
  const text = /^\p{L}/u.test(value) ? value : `'${value}`;
  return `"${text.replaceAll('"', '""')}"`;
}
