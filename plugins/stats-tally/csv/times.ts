import { quote } from "../../../core/mod.ts";
import { badLine } from "./options.ts";
import type { Row } from "./rows.ts";

const ISO =
  /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(Z|UTC|([-+])(\d\d):?(\d\d)?)?)?$/i;
const BARE_DATE = /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?$/;
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;

/** An ISO 8601 time in seconds since 1970, or a number as it is; and how it was written. */
function readTime(cell: string): { time: number; form: string } | undefined {
  if (NUMBER.test(cell)) return { time: +cell, form: "a number" };
  const match = ISO.exec(cell);
  if (!match) return;
  const [, date, day, clock = "00:00", seconds = "0", zone, sign, hours = 0, minutes = 0] = match;
  const minute = new Date(`${date}T${clock}Z`);
  const second = +seconds.replace(",", ".");
  // Date takes 30 February for a day in March.
  if (minute.getUTCDate() !== +day || second >= 61) return;
  const offset = (sign === "-" ? -60 : 60) * (+hours * 60 + +minutes);
  const form = zone ? "a time with a zone" : "a time without a zone";
  return { time: minute.getTime() / 1000 + second - offset, form };
}

/** Holds the times of a column to one form and one order. */
export class Times {
  #last: { time: number; form: string; line: number } | undefined;
  #areDates = true;

  constructor(readonly column: number) {}

  read({ cells, line }: Row): number {
    const cell = cells[this.column] ?? "";
    const [now, last] = [readTime(cell), this.#last];
    if (!now) {
      const forms = "ISO 8601, as in 2030-01-31T08:00:00Z, or as a number";
      throw badLine(line, `${quote(cell)} is not a time. Write it in ${forms}.`);
    }
    if (last && now.form !== last.form) {
      throw badLine(line, `${quote(cell)} is ${now.form}, after ${last.form}. Use one form.`);
    }
    if (last && now.time < last.time) {
      throw badLine(line, `time runs backwards at ${quote(cell)}. Sort the rows, oldest first.`);
    }
    this.#last = { ...now, line };
    this.#areDates &&= BARE_DATE.test(cell);
    return now.time;
  }

  /** What was assumed. Throws if the numbers are dates, whose differences would mean nothing. */
  notes(): string[] {
    if (this.#last && this.#areDates) {
      const fix = "Write them as in 2030-01-31T08:00, or if they are numbers as in 20300131.0";
      throw badLine(this.#last.line, `all the times look like dates without dashes. ${fix}.`);
    }
    return this.#last?.form.includes("without")
      ? ["Read the times as UTC: they have no zone."]
      : [];
  }
}
