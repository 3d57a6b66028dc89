/** `text` without control characters, so that a name chosen elsewhere cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** Prints `value` as indented JSON. */
export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

/** Prints `items` as JSON, or else one `row` each in aligned columns. */
export function printList<T>(items: T[], json: boolean, row: (item: T) => string[]): void {
  if (json) return printJson(items);
  const rows = items.map((item) => row(item).map(printable));
  for (const cells of rows) {
    const padded = cells.map((cell, i) => cell.padEnd(Math.max(...rows.map((r) => r[i].length))));
    console.log(padded.join("  ").trimEnd());
  }
}

/** `word` as a shell takes it. */
export function shellWord(word: string): string {
  if (/^[\w@:./-]+$/.test(word)) return word;
  return Deno.build.os === "windows" ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}
