import type { Pattern } from "../patterns.ts";

export const SIGNALS = "/api/plugins/notifier/signals";

/** A pattern as typed: a name, or frames in JSON. */
export function readPattern(text: string): Pattern {
  return text.trim().startsWith("[") ? JSON.parse(text) : text.trim();
}

/** A pattern in a few words. */
export function patternName(pattern: Pattern): string {
  return typeof pattern === "string" ? pattern : `${pattern.length} frames`;
}

/** The `ttlMs` for the seconds that are typed. */
export function readSeconds(text: string): number | undefined {
  return text === "" ? undefined : Math.round(1000 * Number(text));
}
