import { messageOf, Problem } from "./problem.ts";

/** The deepest nesting of arrays and objects that is accepted from outside. */
export const MAX_JSON_DEPTH = 32;

/**
 * Parses JSON from outside the process. Throws a 400 if it is malformed, or a 422 if it nests too
 * deeply.
 */
export function parseJson(text: string): unknown {
  // Each level takes a character, so a short text cannot be too deep.
  if (text.length > MAX_JSON_DEPTH && nestsTooDeeply(text)) {
    throw new Problem(422, {
      code: "json-too-deep",
      cause: `The JSON nests more than ${MAX_JSON_DEPTH} levels deep.`,
      fix: "Flatten it.",
    });
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = text.trim() === "" ? "it is empty" : messageOf(error).replace(/\s+/g, " ");
    throw new Problem(400, { code: "invalid-json", cause: `This is not valid JSON: ${cause}.` });
  }
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
/** Setting this bit turns `[` into `{`, and `]` into `}`. */
const BRACE_BIT = 0x20;

/** Scans the text instead of parsing it, because parsing megabytes of brackets takes seconds. */
function nestsTooDeeply(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) inString = !inString;
    else if (inString) at += code === BACKSLASH ? 1 : 0;
    else if ((code | BRACE_BIT) === CLOSE_BRACE) depth--;
    else if ((code | BRACE_BIT) === OPEN_BRACE && ++depth > MAX_JSON_DEPTH) return true;
  }
  return false;
}

/** Returns the value at `path` within JSON, or undefined if there is none. */
export function valueAt(json: unknown, path: readonly PropertyKey[]): unknown {
  let value = json;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = Reflect.get(value, key);
  }
  return value;
}

/** Whether `value` is a JSON object, and so neither an array nor null. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Applies a JSON merge patch (RFC 7396): objects merge, null removes, the rest replaces. */
export function mergePatch(target: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const merged = new Map(isObject(target) ? Object.entries(target) : []);
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else merged.set(key, mergePatch(merged.get(key), value));
  }
  return Object.fromEntries(merged);
}
