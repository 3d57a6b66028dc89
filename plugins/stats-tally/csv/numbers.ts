import type { Decimal } from "./options.ts";

/** What a cell is worth with each decimal mark, NaN where it cannot be read so, and its unit. */
export type Reading = Record<Decimal, number> & { unit: string };

const MAX_CHARACTERS = 400;
const PLAIN = /^-?\d+(\.(\d\d?|\d{4,}))?$/;
const BARE = /^\d[\d.,]*$/;
/** A cell without one of these characters is no number, however it is dressed. */
const NUMERIC = /[\d.,\p{Sc}！-～]/u;
const CURRENCY =
  "[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|[SND][EOK]K|PLN|CZK|HUF|BRL|MXN|ZAR|kr\\.?|Fr\\.|Rs\\.?|zł|Kč|Ft";
const DRESSED = new RegExp(
  `^([-+(]?)\\s*(${CURRENCY})?\\s*([-+(]?)\\s*([\\d.,](?:[\\d.,'’\\s]*[\\d.,])?(?:[eE][-+]?\\d+)?)` +
    "(-?)\\s*(\\)?)\\s*((?:[\\p{L}\\p{Sc}°℃℉%‰/²³·]|(?<=m)[23]|(?<=°) |(?<=\\p{L})\\.$){0,12})\\s*(\\)?)$",
  "u",
);
/** Any word may follow the numbers of a chosen column, but only these make a cell a quantity. */
const UNIT = new RegExp(
  `^(${CURRENCY}|[%‰℃℉]|° ?[CF]?|[nµμumcdhkMGT]?(s|m[²³23]?|g|l|L|Wh?|V|Ah?|Hz|Pa|J|bar)|` +
    "[kKMGT]i?B?|B|bytes|[kMG]?(bps|bit)|secs?|seconds?|mins?|minutes?|h|hours?|d|days?|" +
    "lbs?|oz|ft|mi|mph|rpm|ppm|lx|dBm?)(/\\S+)?$",
  "u",
);
const FULL_WIDTH = /[！-～]/g;
const NOT_A_NUMBER: Reading = { point: NaN, comma: NaN, unit: "" };
const MISSING = /^([-+]?(nan|inf|infinity|∞)|n\/?a|null|none|#[a-z/\d]+[!?]|#n\/a|[-–—?])$/i;

const withPoint = reader(".", ",");
const withComma = reader(",", ".");

/**
 * Reads a number as people write it: with either decimal mark, thousands separators, an exponent,
 * any minus or an accountant's brackets, and a currency or a unit.
 */
export function readNumber(cell: string): Reading {
  if (cell.length > MAX_CHARACTERS) return NOT_A_NUMBER;
  if (PLAIN.test(cell)) {
    const point = finite(+cell);
    return { point, comma: cell.includes(".") ? NaN : point, unit: "" };
  }
  if (BARE.test(cell)) return { point: withPoint(cell), comma: withComma(cell), unit: "" };
  if (!NUMERIC.test(cell)) return NOT_A_NUMBER;
  const plain = cell.replace(/[−–]/g, "-").replace(FULL_WIDTH, (wide) => wide.normalize("NFKC"));
  // Accountants write nothing as a dash beside the currency, and shops no cents as one.
  const match = DRESSED.exec(
    plain.replace(/\s\s+|\t/g, "  ").replace(/(?<=\d[.,])--?/, "00").replace(
      /^(\p{Sc}) *-$|^- *(\p{Sc})$/u,
      "$1$2 0",
    ),
  );
  if (!match) return NOT_A_NUMBER;
  const [, outer, prefix = "", inner, digits, trailing, closed, suffix, closedLast] = match;
  if (suffix && digits.endsWith(",")) return NOT_A_NUMBER;
  const signs = outer + inner + trailing + closed + closedLast;
  // CR and DR give a sign, which depends on whose account it is.
  if (!["", "+", "-", "()"].includes(signs) || prefix && suffix || /^(CR|DR)$/i.test(suffix)) {
    return NOT_A_NUMBER;
  }
  const sign = signs === "-" || signs === "()" ? -1 : 1;
  return {
    point: sign * withPoint(digits),
    comma: sign * withComma(digits),
    unit: prefix + suffix,
  };
}

/** Whether a cell was read with either decimal mark. */
export function isRead({ point, comma }: Reading): boolean {
  return !Number.isNaN(point) || !Number.isNaN(comma);
}

export function isUnit(text = ""): boolean {
  return UNIT.test(text);
}

/** Whether a cell is a number, bare or with a well-known unit. */
export function isNumber(cell: string): boolean {
  const reading = readNumber(cell);
  return isRead(reading) && (!reading.unit || isUnit(reading.unit));
}

/** What a cell holds. `digits` are a date, a time or a mistyped number. */
export function typeOf(cell = ""): "empty" | "number" | "digits" | "text" {
  if (cell === "") return "empty";
  if (isNumber(cell) || MISSING.test(cell)) return "number";
  return /^[-+<>~≈≤≥]?\.?\d(?!.*\p{L}{3})\S*( \d\d?:.*)?$|^[-\d.,]+\s+#/u.test(cell)
    ? "digits"
    : "text";
}

function reader(decimal: string, thousands: string): (digits: string) => number {
  const separator = `[${thousands}'’\\s]`;
  const western = `[1-9]\\d{0,2}(${separator})\\d{3}(?:\\1\\d{3})*`;
  const indian = thousands === "," ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
  const pattern = new RegExp(
    `^(?:\\d*|${western}${indian})(?:[${decimal}]\\d*)?(?:[eE][-+]?\\d+)?$`,
  );
  const separators = new RegExp(separator, "g");
  return (digits) =>
    pattern.test(digits) ? finite(+digits.replace(separators, "").replace(",", ".")) : NaN;
}

function finite(number: number): number {
  return Number.isFinite(number) ? number : NaN;
}
