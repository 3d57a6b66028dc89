/** Helpers that the cards of the notifier's panel share. @module */

import type { Pattern } from "../patterns.ts";

export const SIGNALS_PATH = "/api/plugins/notifier/signals";

/** Parses a pattern field, which holds either a named pattern or a JSON list of frames. */
export function parsePattern(text: string): Pattern {
  return text.trim().startsWith("[") ? JSON.parse(text) : text.trim();
}

/** Returns a short description of a pattern, for a list. */
export function describePattern(pattern: Pattern): string {
  return typeof pattern === "string" ? pattern : `${pattern.length} frames`;
}

/** Converts a field in seconds to a `ttlMs`. An empty field means that the signal never expires. */
export function parseTtlMs(text: string): number | undefined {
  return text === "" ? undefined : Math.round(1000 * Number(text));
}
