import * as z from "zod";

/** The levels, from the least severe to the most. */
export const LOG_LEVELS = ["info", "warn", "error"] as const;
/** How many of the latest lines are kept. */
export const KEPT_LINES = 1000;
/** The longest message. The rest is cut off. */
export const MAX_LINE_CHARACTERS = 2000;

/** The severity of a log line. */
export type LogLevel = "info" | "warn" | "error";

export const logLineSchema = z.object({
  seq: z.int().describe("Grows with each line, and across restarts."),
  time: z.number(),
  level: z.enum(LOG_LEVELS),
  source: z.string().describe("A plugin's id, or a part of the service."),
  message: z.string(),
});

/** One line of the log. */
export type LogLine = z.infer<typeof logLineSchema>;

/**
 * The service's log. Control characters are removed, so a message cannot control a terminal or fake
 * another line.
 */
export class Log {
  #lines: LogLine[] = [];
  #seq = Date.now() * 1000;
  #sink: (text: string, level: LogLevel) => void;

  /** `sink` is given each line as `source: message`. It must not block. */
  constructor(sink: (text: string, level: LogLevel) => void) {
    this.#sink = sink;
  }

  /** The latest lines, the oldest first. */
  get lines(): readonly LogLine[] {
    return this.#lines;
  }

  write(level: LogLevel, source: string, message: string): void {
    const line = { seq: ++this.#seq, time: Date.now(), level, source, message: sanitize(message) };
    if (this.#lines.push(line) > KEPT_LINES) this.#lines.shift();
    this.#sink(`${source}: ${line.message}`, level);
  }
}

/**
 * Cuts a message to its limit, and replaces control characters, line separators and bidirectional
 * marks by spaces.
 */
function sanitize(text: string): string {
  return text.slice(0, MAX_LINE_CHARACTERS)
    .replace(/(?:(?<! ) +)?[\p{Cc}\u2028-\u202e\u2066-\u2069][\p{Cc} ]*/gu, " ").trim();
}
