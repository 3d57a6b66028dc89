/** Parses and validates the query arguments of blink1-tiny-server's protocol. @module */

import { Problem, quote } from "../../core/mod.ts";
import { formatColor, type Rgb } from "./color.ts";

/** The number of pattern lines that a real blink(1) can store. */
const MAX_LINES = 32;
/** Each line has a colour, a time in seconds and an LED number. */
const FIELDS_PER_LINE = 3;
const MAX_MS = 3_600_000;
const MAX_SECONDS = MAX_MS / 1000;
const MAX_REPEATS = 1_000_000;
const MAX_BYTE = 255;
const HASH_HINT = 'In a URL, write "#" as %23 or leave it out.';

/** One step of a pattern, which blink(1)'s documentation calls a line. */
export interface PatternLine {
  color: Rgb;
  ms: number;
  /** Which of a blink(1)'s two LEDs to set: 1, 2, or 0 for both. */
  ledn: number;
}

/**
 * The query arguments that every command accepts, under their names in the protocol. A number that
 * is 0 or missing selects the command's default, as in blink1-tiny-server.
 */
export interface Arguments {
  rgb?: Rgb;
  /** A duration. The query can also give it in seconds, as `time`. */
  millis: number;
  /** The number of repeats. */
  count: number;
  /** Which of a blink(1)'s two LEDs to set: 1, 2, or 0 for both. */
  ledn: number;
  /** The brightness, up to 255. */
  bright: number;
  /** The lights to act on. Without this argument, a command acts on all lights. */
  id?: string;
  /** The text of a pattern. See `parsePattern`. */
  pattern?: string;
  /** The name of a pattern. */
  pname?: string;
}

/** Parses a query string. Empty and unknown arguments are ignored. */
export function parseArguments(query: URLSearchParams): Arguments {
  const text = (name: string): string | undefined => query.get(name)?.trim() || undefined;
  const number = (name: string, max: number): number => parseNumber(name, text(name) ?? "0", max);
  const rgb = text("rgb");
  return {
    rgb: rgb ? parseColor("rgb", rgb) : undefined,
    millis: Math.round(
      text("time") ? 1000 * number("time", MAX_SECONDS) : number("millis", MAX_MS),
    ),
    count: Math.trunc(number("count", MAX_REPEATS)),
    ledn: Math.trunc(number("ledn", MAX_BYTE)),
    bright: Math.trunc(number("bright", MAX_BYTE)),
    id: text("blink1_id") ?? text("id"),
    pattern: text("pattern"),
    pname: text("pname"),
  };
}

/**
 * Parses `repeats,color,seconds,ledn,color,seconds,ledn,…`. For example,
 * `3,ff0000,0.5,0,000000,0.5,0` blinks red three times. A pattern with 0 repeats plays until it is
 * stopped.
 */
export function parsePattern(text = ""): { repeats: number; lines: PatternLine[] } {
  const withoutTrailingComma = text.replace(/,\s*$/, "");
  const [repeats, ...fields] = withoutTrailingComma.split(",").map((field) => field.trim());
  const lineCount = fields.length / FIELDS_PER_LINE;
  if (!Number.isInteger(lineCount) || lineCount === 0 || lineCount > MAX_LINES) {
    const expected = `the repeats, then up to ${MAX_LINES} times a colour, seconds and an LED`;
    const example = "3,ff0000,0.5,0,000000,0.5,0";
    throw invalidArgument("pattern", text, `${expected}, as in ${example}. ${HASH_HINT}`);
  }
  const lines = Array.from({ length: lineCount }, (_, index): PatternLine => {
    const [color, seconds, ledn] = fields.slice(FIELDS_PER_LINE * index);
    const name = `pattern, line ${index + 1}`;
    return {
      color: parseColor(name, color),
      ms: Math.round(1000 * parseNumber(name, seconds, MAX_SECONDS)),
      ledn: Math.trunc(parseNumber(name, ledn, MAX_BYTE)),
    };
  });
  return { repeats: Math.trunc(parseNumber("pattern", repeats, MAX_REPEATS)), lines };
}

/** Formats a pattern as blink1-tiny-server echoes it, with two decimals for the seconds. */
export function formatPattern(repeats: number, lines: PatternLine[]): string {
  const fields = lines.flatMap(({ color, ms, ledn }) => {
    return [formatColor(color), (ms / 1000).toFixed(2), ledn];
  });
  return [repeats, ...fields].join();
}

/**
 * Parses `#ff00ff`, `0xff00ff`, `ff00ff`, `255,0,255` or `0xff,0,0xff`. Error messages call the
 * argument `name`.
 */
export function parseColor(name: string, text = ""): Rgb {
  const hex = /^(?:#|0x)?([0-9a-f]{6})$/i.exec(text)?.[1];
  if (hex) return [...Uint8Array.fromHex(hex)];
  // Commas or spaces separate the three channels.
  const channels = text.trim().split(/\s*,\s*|\s+/);
  if (channels.length !== 3) {
    throw invalidArgument(name, text, `a colour such as ff8800. ${HASH_HINT}`);
  }
  return channels.map((channel) => Math.trunc(parseNumber(name, channel, MAX_BYTE)));
}

function parseNumber(name: string, text: string, max: number): number {
  const number = text === "" ? NaN : Number(text);
  if (number >= 0 && number <= max) return number;
  throw invalidArgument(name, text, `a number from 0 to ${max}.`);
}

/**
 * Returns the error for an argument whose value is `text`. `expected` must end with a full stop.
 */
export function invalidArgument(name: string, text: string, expected: string): Problem {
  return new Problem(422, `${name}: got ${quote(text)}, expected ${expected}`);
}
