import { quote } from "../../../core/mod.ts";
import type { Layout } from "./layout.ts";
import { isNumber } from "./numbers.ts";
import { badLine, type ColumnOptions } from "./options.ts";
import { COMMENT, type Row } from "./rows.ts";
import { misfits } from "./table.ts";

const SERIES = /^-?\d+([-.,/:]\d.*)?$/;
const WORDS = /^[\p{L}\d][\p{L}\d .,:+/_()-]*$/u;

/**
 * Whether a line that looks like a comment is a row whose label starts with #. Among labels,
 * `#12,5` is one more, but `#ink,5` may as well have been commented out, and is asked about.
 */
export function isLabelled(row: Row, layout: Layout, { spell, comments }: ColumnOptions): boolean {
  const { firstLine, column, body } = layout;
  const fits = !comments && column && row.line >= firstLine && !misfits(row, layout);
  if (!fits || !isNumber(row.cells[column] ?? "")) return false;
  const [own] = row.cells;
  const labels = body.map(({ cells }) => cells[0]);
  // One other row is too little to go by, unless it has a date.
  if (labels.length < 2 && !own.includes(" ") && !/^\d+\D\d/.test(labels[0])) return true;
  if (labels.length > 0 && labels.every((label) => SERIES.test(label))) return false;
  const rest = own.replace(COMMENT, "").replace(/^#*\s*/, "");
  if (/^#\d+$/.test(own) || ![rest, ...labels].every((label) => WORDS.test(label))) return true;
  const fix = `Add ${spell("comments", "skip")} or ${spell("comments", "data")}.`;
  throw badLine(row.line, `${quote(row.text)} may be a # comment or a row of data. ${fix}`);
}
