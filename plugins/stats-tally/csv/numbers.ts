/** Parses numbers as people write them, and classifies cells. @module */

/**
 * The value of a cell with each decimal mark, or NaN if the cell does not fit that mark.
 * `1,234 kg` is `{ point: 1234, comma: 1.234, unit: "kg" }`.
 */
export interface ParsedNumber {
  point: number;
  comma: number;
  /** The currency or unit, or "". */
  unit: string;
}

/** `numberLike` is a date, a time, or a number with a typing error or a qualifier such as `<`. */
export type CellType = "empty" | "number" | "numberLike" | "text";

/** A longer cell is never a number. */
const MAX_CHARACTERS = 400;
const NOT_A_NUMBER: ParsedNumber = { point: NaN, comma: NaN, unit: "" };

/**
 * The usual case, such as `42` or `-3.14`. It does not match exactly three digits after the point,
 * because `1.234` could also mean 1234.
 */
const SIMPLE_NUMBER = /^-?\d+(\.(\d\d?|\d{4,}))?$/;
/** Only digits, points and commas, such as `1.234,5`. */
const ONLY_DIGITS_AND_MARKS = /^\d[\d.,]*$/;
/** A quick test. A number has a digit, point, comma, currency symbol or full-width character. */
const NUMERIC_CHARACTER = /[\d.,\p{Sc}！-～]/u;
/** The range `！-～` is the wide forms of ASCII in East Asian text, such as `１２３`. */
const FULL_WIDTH_CHARACTER = /[！-～]/g;
/** A symbol (`\p{Sc}`) such as `€` or `US$`, a code such as `EUR`, or a short form such as `kr`. */
const CURRENCY = "[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|" +
  "[SND][EOK]K|" + // SEK, NOK and DKK
  "PLN|CZK|HUF|BRL|MXN|ZAR|kr\\.?|Fr\\.|Rs\\.?|zł|Kč|Ft";
/** A number with a sign, brackets, a currency or a unit, such as `-$1.50` or `(3,00) €`. */
const DECORATED_NUMBER = new RegExp(
  "^([-+(]?)\\s*" + // a sign or an opening bracket
    `(${CURRENCY})?\\s*` +
    "([-+(]?)\\s*" + // the same, after the currency
    "([\\d.,](?:[\\d.,'’\\s]*[\\d.,])?(?:[eE][-+]?\\d+)?)" + // the digits and the exponent
    "(-?)\\s*(\\)?)\\s*" + // a trailing minus, and a closing bracket
    "((?:[\\p{L}\\p{Sc}°℃℉%‰/²³·]|(?<=m)[23]|(?<=°) |(?<=\\p{L})\\.$){0,12})" + // the unit
    "\\s*(\\)?)$", // a closing bracket after the unit
  "u",
);
/**
 * Currencies and common units, such as `%`, `ms`, `kWh`, `MiB` or `km/h`. Only these count as units
 * while the delimiter, the header and the column are being detected. In the column that is finally
 * read, any word can be a unit.
 */
const KNOWN_UNIT = new RegExp(
  `^(${CURRENCY}|[%‰℃℉]|° ?[CF]?|[nµμumcdhkMGT]?(s|m[²³23]?|g|l|L|Wh?|V|Ah?|Hz|Pa|J|bar)|` +
    "[kKMGT]i?B?|B|bytes|[kMG]?(bps|bit)|secs?|seconds?|mins?|minutes?|h|hours?|d|days?|" +
    "lbs?|oz|ft|mi|mph|rpm|ppm|lx|dBm?)(/\\S+)?$",
  "u",
);
/** What programs write in place of a number, such as `NaN`, `n/a` or `#DIV/0!`. */
const MISSING_VALUE = /^([-+]?(nan|inf|infinity|∞)|n\/?a|null|none|#[a-z/\d]+[!?]|#n\/a|[-–—?])$/i;
/**
 * Matches two forms. The first starts with a digit, possibly after a sign such as `<`, and never
 * has three letters in a row: `<5`, `1O0` or `2030-01-31 08:00`. The second is a number followed by a
 * comment: `5 # estimated`.
 */
const NUMBER_LIKE = /^[-+<>~≈≤≥]?\.?\d(?!.*\p{L}{3})\S*( \d\d?:.*)?$|^[-\d.,]+\s+#/u;

const parseWithPoint = createDigitParser(".", ",");
const parseWithComma = createDigitParser(",", ".");

/**
 * Parses a number with either decimal mark. It may have thousands separators, an exponent, any
 * minus sign or an accountant's brackets, and a currency or a unit.
 */
export function parseNumber(cell: string): ParsedNumber {
  if (cell.length > MAX_CHARACTERS) return NOT_A_NUMBER;
  if (SIMPLE_NUMBER.test(cell)) {
    const point = finiteOrNaN(Number(cell));
    return { point, comma: cell.includes(".") ? NaN : point, unit: "" };
  }
  if (ONLY_DIGITS_AND_MARKS.test(cell)) {
    return { point: parseWithPoint(cell), comma: parseWithComma(cell), unit: "" };
  }
  return NUMERIC_CHARACTER.test(cell) ? parseDecorated(normalize(cell)) : NOT_A_NUMBER;
}

/** Whether the cell was a number with at least one of the decimal marks. */
export function isParsed({ point, comma }: ParsedNumber): boolean {
  return !Number.isNaN(point) || !Number.isNaN(comma);
}

export function isKnownUnit(text = ""): boolean {
  return KNOWN_UNIT.test(text);
}

/** Whether a cell is a number, either without a unit or with a known one. */
export function isNumber(cell: string): boolean {
  const number = parseNumber(cell);
  return isParsed(number) && (!number.unit || isKnownUnit(number.unit));
}

/** A placeholder such as `n/a` has the type `number`, because it belongs in a numeric column. */
export function cellType(cell = ""): CellType {
  if (cell === "") return "empty";
  if (isNumber(cell) || MISSING_VALUE.test(cell)) return "number";
  return NUMBER_LIKE.test(cell) ? "numberLike" : "text";
}

/** Rewrites unusual spellings into those that `DECORATED_NUMBER` matches. */
function normalize(cell: string): string {
  return cell
    .replace(/[−–]/g, "-")
    .replace(FULL_WIDTH_CHARACTER, (wide) => wide.normalize("NFKC"))
    // One space may separate thousands, as in "1 234". A tab or a wider gap must not, so it becomes
    // two spaces. Shortening long gaps also limits the backtracking of `DECORATED_NUMBER`.
    .replace(/\s\s+|\t/g, "  ")
    // Shops write 49.00 as "49,-".
    .replace(/(?<=\d[.,])--?/, "00")
    // Accountants write zero as "$ -".
    .replace(/^(\p{Sc}) *-$|^- *(\p{Sc})$/u, "$1$2 0");
}

function parseDecorated(text: string): ParsedNumber {
  const match = DECORATED_NUMBER.exec(text);
  if (!match) return NOT_A_NUMBER;
  const [, outerSign, prefix = "", innerSign, digits, trailingSign, bracket, suffix, lastBracket] =
    match;
  // In "1,kg", the comma is a delimiter.
  if (suffix && digits.endsWith(",")) return NOT_A_NUMBER;
  if (prefix && suffix) return NOT_A_NUMBER;
  // Credit and debit imply a sign, but which sign depends on whose account it is.
  if (/^(CR|DR)$/i.test(suffix)) return NOT_A_NUMBER;
  const signs = outerSign + innerSign + trailingSign + bracket + lastBracket;
  if (!["", "+", "-", "()"].includes(signs)) return NOT_A_NUMBER;
  const sign = signs === "-" || signs === "()" ? -1 : 1;
  return {
    point: sign * parseWithPoint(digits),
    comma: sign * parseWithComma(digits),
    unit: prefix + suffix,
  };
}

/** Returns a parser for unsigned numbers. It returns NaN if a thousands separator is misplaced. */
function createDigitParser(decimal: string, thousands: string): (digits: string) => number {
  const separator = `[${thousands}'’\\s]`;
  // 1,234,567
  const western = `[1-9]\\d{0,2}(${separator})\\d{3}(?:\\1\\d{3})*`;
  // 12,34,567
  const indian = thousands === "," ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
  const pattern = new RegExp(
    `^(?:\\d*|${western}${indian})(?:[${decimal}]\\d*)?(?:[eE][-+]?\\d+)?$`,
  );
  const separators = new RegExp(separator, "g");
  return (digits) => {
    if (!pattern.test(digits)) return NaN;
    return finiteOrNaN(Number(digits.replace(separators, "").replace(",", ".")));
  };
}

function finiteOrNaN(number: number): number {
  return Number.isFinite(number) ? number : NaN;
}
