const LINES_IN_NOTE = 5;

/** The rows that were left out, by reason. */
export class Skipped {
  #reasons = new Map<string, { count: number; lines: number[] }>();

  add(reason: string, line: number): void {
    const rows = this.#reasons.getOrInsertComputed(reason, () => ({ count: 0, lines: [] }));
    if (++rows.count <= LINES_IN_NOTE) rows.lines.push(line);
  }

  notes(): string[] {
    return Array.from(this.#reasons, ([reason, { count, lines }]) => {
      const s = count > 1 ? "s" : "";
      const more = count > LINES_IN_NOTE ? ", …" : "";
      return `Skipped ${count} row${s} ${reason} (line${s} ${lines.join(", ")}${more}).`;
    });
  }
}
