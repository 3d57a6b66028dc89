import type { TableQuery } from "./csv/options.ts";

/** The start of an object or of a list of numbers, but not of a log line such as `[12:00] 5`. */
const JSON_START = /^\s*(\{|\[(?![^[\]\n]*\] +\w)\s*[-\d\]])/;
/** One unambiguous number. 1.234 is excluded, because its point could separate thousands. */
const LONE_NUMBER = /^-?\d{1,15}(\.(\d\d?|\d{4,20}))?\r?\n?$/;
/** A content type that affects the CSV reader's result even for one number. */
const SPECIAL_TYPE = /tab-separated|charset=(?!utf-8$)/i;

/**
 * Returns the format of a body. A content type of JSON or CSV is trusted. `curl -d` and `fetch`
 * send neither by default, and the format is then detected from the text. The format `number` is a
 * single plain number, which does not need the CSV reader.
 */
export function formatOf(
  text: string,
  contentType: string,
  options: TableQuery,
): "json" | "number" | "csv" {
  if (/json/i.test(contentType)) return "json";
  if (JSON_START.test(text) && !options.delimiter && !/csv|tab-separated/i.test(contentType)) {
    return "json";
  }
  const hasOptions = Object.values(options).some((value) => value !== undefined);
  return LONE_NUMBER.test(text) && !hasOptions && !SPECIAL_TYPE.test(contentType)
    ? "number"
    : "csv";
}
