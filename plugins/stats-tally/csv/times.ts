import { quote } from "../../../core/mod.ts";
import { lineError } from "./errors.ts";
import type { Row } from "./rows.ts";

/** `2030-01-31`, `2030-01-31 08:00` or `2030-01-31T08:00:05.5+01:00`. */
const ISO_8601 =
  /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(Z|UTC|([-+])(\d\d):?(\d\d)?)?)?$/i;
/** `20300131`, optionally followed by the time of day. */
const DATE_WITHOUT_DASHES = /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?$/;
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;

const FORM_NAMES = {
  number: "a number",
  zoned: "a time with a zone",
  local: "a time without a zone",
};

interface Timestamp {
  /** Seconds since 1970 for an ISO 8601 time. A plain number keeps its own unit. */
  time: number;
  form: keyof typeof FORM_NAMES;
}

/** Reads a column of timestamps, and checks that they have one form and never decrease. */
export class TimeColumn {
  #last: (Timestamp & { line: number }) | undefined;
  #areAllDatesWithoutDashes = true;

  constructor(readonly column: number) {}

  /** Returns the timestamp of the next row. */
  read({ cells, line }: Row): number {
    const cell = cells[this.column] ?? "";
    const timestamp = parseTimestamp(cell);
    if (!timestamp) {
      throw lineError(line, {
        code: "csv-invalid-time",
        cause: `${quote(cell)} is not a time.`,
        fix: "Write it in ISO 8601, as in 2030-01-31T08:00:00Z, or as a number.",
      });
    }
    const last = this.#last;
    if (last && timestamp.form !== last.form) {
      throw lineError(line, {
        code: "csv-mixed-time-forms",
        cause: `${quote(cell)} is ${FORM_NAMES[timestamp.form]}, after ${FORM_NAMES[last.form]}.`,
        fix: "Use one form.",
      });
    }
    if (last && timestamp.time < last.time) {
      throw lineError(line, {
        code: "csv-unsorted-times",
        cause: `time runs backwards at ${quote(cell)}.`,
        fix: "Sort the rows, oldest first.",
      });
    }
    this.#last = { ...timestamp, line };
    this.#areAllDatesWithoutDashes &&= DATE_WITHOUT_DASHES.test(cell);
    return timestamp.time;
  }

  /** Returns notes on what was assumed. Throws if the numbers are dates, such as 20300131. */
  finish(): string[] {
    // The difference between 20300131 and 20300201 would count as 70 instead of one day.
    if (this.#last && this.#areAllDatesWithoutDashes) {
      throw lineError(this.#last.line, {
        code: "csv-dates-without-dashes",
        cause: "all the times look like dates without dashes.",
        fix: "Write them as in 2030-01-31T08:00, or if they are numbers as in 20300131.0.",
      });
    }
    return this.#last?.form === "local" ? ["Read the times as UTC: they have no zone."] : [];
  }
}

function parseTimestamp(cell: string): Timestamp | undefined {
  if (NUMBER.test(cell)) return { time: Number(cell), form: "number" };
  const match = ISO_8601.exec(cell);
  if (!match) return undefined;
  const [, date, day, clock = "00:00", seconds = "0", zone, sign, hours = 0, minutes = 0] = match;
  const startOfMinute = new Date(`${date}T${clock}Z`);
  const second = Number(seconds.replace(",", "."));
  // `Date` accepts 30 February as a day in March. Second 60 is a leap second.
  if (startOfMinute.getUTCDate() !== Number(day) || second >= 61) return undefined;
  const offsetMinutes = (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const time = startOfMinute.getTime() / 1000 + second - offsetMinutes * 60;
  return { time, form: zone ? "zoned" : "local" };
}
