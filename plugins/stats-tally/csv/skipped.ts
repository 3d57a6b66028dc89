const LINES_IN_NOTE = 5;

/** Counts the rows that were left out, for notes such as "Skipped 2 rows without content". */
export class SkippedRows {
  #byReason = new Map<string, { count: number; lines: number[] }>();

  /** `reason` is the text that follows "Skipped 2 rows". */
  add(reason: string, line: number): void {
    const rows = this.#byReason.getOrInsertComputed(reason, () => ({ count: 0, lines: [] }));
    rows.count++;
    if (rows.count <= LINES_IN_NOTE) rows.lines.push(line);
  }

  notes(): string[] {
    return Array.from(this.#byReason, ([reason, { count, lines }]) => {
      const plural = count > 1 ? "s" : "";
      const more = count > LINES_IN_NOTE ? ", …" : "";
      return `Skipped ${count} row${plural} ${reason} (line${plural} ${lines.join(", ")}${more}).`;
    });
  }
}
