// All text that a command prints passes through this file, which escapes control characters.

import { styleText } from "node:util";
import { escapeControls, printable } from "../core/log/escape.ts";

/** Plain text, or text in a style that the terminal shows if it can. */
export type Span = string | { style: Parameters<typeof styleText>[0]; text: string };

/** Prints `text` and a newline to standard output. */
export function print(text: string): void {
  console.log(escapeControls(text));
}

/** Prints to standard error. Further lines are indented, so that none passes for a new message. */
export function printError(text: string): void {
  console.error(escapeControls(text).replaceAll("\n", "\n  "));
}

/** Prints each of `lines` as exactly one line. */
export function printLines(lines: Span[][]): void {
  const render = (span: Span): string =>
    typeof span === "string" ? printable(span) : styleText(span.style, printable(span.text));
  console.log(lines.map((spans) => spans.map(render).join("")).join("\n"));
}

/** Prints one line of a stream. Unlike `print` it throws on a closed pipe, which ends `| head`. */
export async function printStreamed(line: string): Promise<void> {
  let bytes = new TextEncoder().encode(`${printable(line)}\n`);
  while (bytes.length > 0) bytes = bytes.subarray(await Deno.stdout.write(bytes));
}

/** Prints `value` as indented JSON. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Prints `items` as JSON, or else one `row` each in aligned columns. */
export function printList<T>(items: T[], json: boolean, row: (item: T) => string[]): void {
  if (json) return printJson(items);
  const rows = items.map((item) => row(item).map(printable));
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((cells) => cells[i].length)));
  for (const cells of rows) {
    print(cells.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd());
  }
}

/** `word` as a shell takes it. */
export function shellWord(word: string): string {
  if (/^[\w@:./-]+$/.test(word)) return word;
  return Deno.build.os === "windows" ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}
