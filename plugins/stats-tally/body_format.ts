import type { TableQuery } from "./csv/options.ts";

const JSON_START = /^\s*(\{|\[(?![^[\]\n]*\] +\w)\s*[-\d\]])/;
/** A number that has one meaning. The point in 1.234 could separate thousands. */
const LONE_NUMBER = /^-?\d{1,15}(\.(\d\d?|\d{4,20}))?\r?\n?$/;
/** A type that changes how the CSV reader takes even one number. */
const SPECIAL_TYPE = /tab-separated|charset=(?!utf-8$)/i;

/**
 * Tells what a body holds. A declared type is believed. `curl -d` and `fetch` name no useful one,
 * so the text decides. `number` is one plain number, which needs no CSV reader.
 */
export function formatOf(
  text: string,
  type: string,
  options: TableQuery,
): "json" | "number" | "csv" {
  if (/json/i.test(type)) return "json";
  if (JSON_START.test(text) && !options.delimiter && !/csv|tab-separated/i.test(type)) {
    return "json";
  }
  const hasOptions = Object.values(options).some((value) => value !== undefined);
  return LONE_NUMBER.test(text) && !hasOptions && !SPECIAL_TYPE.test(type) ? "number" : "csv";
}
