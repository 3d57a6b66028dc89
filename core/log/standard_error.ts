import { withTimeout } from "../util/timers.ts";
import { printable } from "./escape.ts";
import type { LogLevel } from "./log.ts";

/**
 * How many characters are buffered while nothing reads standard error. Further lines are dropped.
 */
export const MAX_UNWRITTEN = 256 << 10;
/** How long shutdown waits for the buffer to be written. */
const FLUSH_MS = 500;

/** The prefixes from which journald takes a line's priority. */
const PRIORITIES = { info: "<6>", warn: "<4>", error: "<3>" };

/**
 * Writes the log to standard error asynchronously, so that a full pipe cannot block the service.
 */
export class StandardError implements AsyncDisposable {
  #toJournal = Boolean(Deno.env.get("JOURNAL_STREAM")) && !Deno.stderr.isTerminal();
  #unwritten = "";
  #dropped = 0;
  #writing: Promise<void> | undefined;

  write(text: string, level: LogLevel): void {
    if (this.#unwritten.length >= MAX_UNWRITTEN) {
      this.#dropped++;
      return;
    }
    const prefix = this.#toJournal ? PRIORITIES[level] : level.padEnd(6);
    this.#unwritten += `${prefix}${printable(text)}\n`;

    this.#writing ??= this.#drain();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await withTimeout(this.#writing, FLUSH_MS, "").catch(() => {});
  }

  async #drain(): Promise<void> {
    // Lets `write` set `#writing` before this can call `write` again.
    await Promise.resolve();
    while (this.#unwritten !== "") {
      let bytes = new TextEncoder().encode(this.#unwritten);
      const dropped = this.#dropped;
      this.#unwritten = "";
      this.#dropped = 0;
      if (dropped > 0) {
        this.write(`log: ${dropped} lines were dropped, as nothing read them.`, "warn");
      }
      try {
        while (bytes.length > 0) bytes = bytes.subarray(await Deno.stderr.write(bytes));
      } catch { /* Standard error has been closed. */ }
    }
    this.#writing = undefined;
  }
}
