/**
 * Commands print all their text through this module. It escapes control characters, so that a name
 * from a device, a file or the network cannot send commands to the terminal.
 *
 * @module
 */

import { styleText } from "node:util";
import { escapeControls, printable } from "../core/log/escape.ts";

/** A part of a line: plain text, or text with a style that is used if the terminal supports it. */
export type Span = string | { style: Parameters<typeof styleText>[0]; text: string };

/** Prints `text` and a newline to standard output. */
export function print(text: string): void {
  console.log(escapeControls(text));
}

/**
 * Prints to standard error. Lines after the first are indented, so none looks like a new message.
 */
export function printError(text: string): void {
  console.error(escapeControls(text).replaceAll("\n", "\n  "));
}

/** Prints each list of spans as exactly one line. A newline inside a span is escaped. */
export function printLines(lines: Span[][]): void {
  const render = (span: Span): string =>
    typeof span === "string" ? printable(span) : styleText(span.style, printable(span.text));
  console.log(lines.map((spans) => spans.map(render).join("")).join("\n"));
}

/**
 * Prints one line of an endless output. Unlike `print`, this function throws if the pipe is closed,
 * so that `blinkbus watch | head` ends.
 */
export async function printStreamed(line: string): Promise<void> {
  let remaining = new TextEncoder().encode(`${printable(line)}\n`);
  while (remaining.length > 0) {
    const written = await Deno.stdout.write(remaining);
    remaining = remaining.subarray(written);
  }
}

/** Prints `value` as indented JSON. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Prints `items` as JSON if `asJson` is set, and otherwise as a table with one row for each. */
export function printList<T>(items: T[], asJson: boolean, toRow: (item: T) => string[]): void {
  if (asJson) return printJson(items);
  const rows = items.map((item) => toRow(item).map(printable));
  if (rows.length === 0) return;
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows) {
    const cells = row.map((cell, column) => cell.padEnd(widths[column]));
    print(cells.join("  ").trimEnd());
  }
}

/** Quotes `word` for this platform's shell, unless it needs no quotes. */
export function shellQuote(word: string): string {
  if (/^[\w@:./-]+$/.test(word)) return word;
  return Deno.build.os === "windows" ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}
