import { Problem, quote } from "../../../core/mod.ts";
import { type Columns, findColumns } from "./columns.ts";
import { mayBeHeader } from "./header.ts";
import { isRead, readNumber } from "./numbers.ts";
import { badLine, type ColumnOptions, type Delimiter, DELIMITERS, nameOf } from "./options.ts";
import { findTable, type Sample, standsApart, type Table, unexplained } from "./table.ts";

/** Where the numbers are in a text. */
export type Layout = Table & Columns;

/** One way to read the sample. */
interface Trial extends Layout {
  unexplained: number;
  /** The cells that it would count, or what it would ask. */
  cells: string[];
  problem?: Problem;
}

/**
 * Tries each delimiter on the sample, and takes the one that explains most of it. Throws if another
 * explains as much and gives other numbers. A line that none explains is refused when it is read.
 */
export function findLayout(sample: Sample, options: ColumnOptions): Layout {
  const { spell } = options;
  const given = options.delimiter ?? nameOf(/^"?sep=(.)"?$/i.exec(sample.lines[0])?.[1]);
  const trials = (given ? [given] : Object.keys(DELIMITERS) as Delimiter[])
    .filter((name) => given || sample.lines.some((line) => line.includes(DELIMITERS[name])))
    .map((name) => attempt(findTable(sample, name, options), options))
    .filter(({ delimiter, width, usualCells }) =>
      given || delimiter === "none" || Math.max(width, usualCells) > 1
    );
  const least = Math.min(...trials.map((trial) => trial.unexplained));
  const tied = trials.filter((trial) => trial.unexplained === least);
  const [best, ...others] = tied.filter((a) => !tied.some((b) => yields(a, b, options)));

  const fault = best?.body.find((row) => row.fault);
  if (fault) throw badLine(fault.line, fault.fault!);
  if (+options.header! > 0 && !best?.header) {
    throw badLine(
      +options.header!,
      `no row starts here. Correct ${spell("header", options.header!)}.`,
    );
  }
  if (!best?.header && !best?.body.length) {
    const cause = sample.whole ? "the text has" : `its first ${sample.lines.length} lines have`;
    throw new Problem(422, `There are no numbers: ${cause} only empty lines and comments.`);
  }
  const rival = others.find((other) => resultOf(other) !== resultOf(best));
  if (rival) throw ambiguous(best, rival, options);
  if (best.problem) throw best.problem;
  const { header, body, column } = best;
  const isOpen = !header || header.comment || standsApart(best) && !options.column;
  if (!options.header && isOpen && column !== undefined && mayBeHeader(body, column)) {
    const { line, text } = body[0];
    throw badLine(
      line,
      `${quote(text)} may be a heading or a row of data. Add ${spell("header", line)} for the ` +
        `first, or ${spell("header", header?.line ?? "none")} for the second.`,
    );
  }
  return best;
}

function attempt(table: Table, options: ColumnOptions): Trial {
  const trial = { ...table, unexplained: unexplained(table), cells: [] };
  try {
    const { column, paired } = findColumns(table, options);
    const cells = table.body.flatMap(({ cells, reach }) =>
      column === undefined ? cells.slice(0, reach) : cells[column] ?? ""
    );
    return { ...trial, column, paired, cells };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    // That a column is named is evidence too, and a heading more than a number.
    if (!error.extra.columns && options.column !== undefined) {
      const byNumber = table.delimiter === "none" ? 1.5 : 0.5;
      trial.unexplained += /^\d{1,3}$/.test(options.column) ? byNumber : 1000;
    }
    return { ...trial, problem: error };
  }
}

/** Whether `a` is no real alternative to `b`, which explains as much. */
function yields(a: Trial, b: Trial, { column, decimal }: ColumnOptions): boolean {
  if (a === b) return false;
  const holds = ({ cells }: Trial, { delimiter }: Trial): boolean =>
    cells.some((cell) => cell.includes(DELIMITERS[delimiter]) && isRead(readNumber(cell)));
  const isOne = (one: Trial, table: Trial): boolean | undefined => {
    if (decimal && (column === undefined || decimal === "comma" && table.delimiter === "comma")) {
      return true;
    }
    if (table.delimiter === "comma" && table.header) {
      // In "Depth, m" above "1,5", the two commas are not alike.
      const isProse = table.header.text.includes(", ") && !table.body[0]?.text.includes(", ");
      return isProse && table.column !== 1 ? undefined : false;
    }
    if (column !== undefined && !readNumber(one.cells[0] ?? "").unit) return false;
  };
  if (a.delimiter === "none") return isOne(a, b) === false;
  if (b.delimiter === "none") return isOne(b, a) === true;
  if (a.delimiter === "space") return b.delimiter !== "comma" || !(a.column === 0 && holds(a, b));
  if (b.delimiter === "tab") return true;
  return a.delimiter === "comma" && b.delimiter !== "space" && (holds(b, a) || !!b.problem);
}

function resultOf({ cells, problem }: Trial): string {
  return problem ? "" : cells.map(readNumber).map(({ point, comma }) => [point, comma]).join();
}

function ambiguous(a: Trial, b: Trial, { spell }: ColumnOptions): Problem {
  const one = [a, b].find(({ delimiter }) => delimiter === "none");
  const { line, text } = (one ?? a).body[0] ?? a.header;
  const { unit } = readNumber(text.trim());
  const [first, second] = [a, b].map(({ delimiter }) => spell("delimiter", delimiter));
  return badLine(
    line,
    one
      ? `${quote(text)} may be one number or several${
        unit && `, with the unit ${unit}`
      }. For one, ` +
        `name the decimal mark with ${spell("decimal", "comma")} or ${
          spell("decimal", "point")
        }; ` +
        `for several, add ${one === a ? second : first}, or choose one with ${spell("column", 2)}.`
      : `${quote(text)} can be split in two ways. Add ${first} or ${second}.`,
  );
}
