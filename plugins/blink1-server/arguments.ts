import { Problem, quote } from "../../core/mod.ts";

/** As many lines as a blink(1) holds. */
const MAX_LINES = 32;
const MAX_MS = 3_600_000;
const HASH_HINT = 'In a URL, write "#" as %23 or leave it out.';

/** Red, green and blue, each from 0 to 255. */
export type Rgb = readonly number[];

/** One line of a pattern. `ledn` is 0 for both of a blink(1)'s LEDs, or 1 or 2 for one. */
export interface Line {
  color: Rgb;
  ms: number;
  ledn: number;
}

/** The query arguments that every command takes. As in the original, 0 stands for the default. */
export interface Arguments {
  rgb?: Rgb;
  millis: number;
  count: number;
  ledn: number;
  bright: number;
  id?: string;
  pattern?: string;
  pname?: string;
}

/** Does a command, and gives what its answer has besides the arguments. */
export type Command = (args: Arguments) => Answer;
export type Answer = Partial<Arguments> & { status: string; [more: string]: unknown };

/** Reads a query. An empty or unknown argument is ignored. */
export function parseArguments(query: URLSearchParams): Arguments {
  const text = (name: string): string | undefined => query.get(name)?.trim() || undefined;
  const number = (name: string, max: number): number => parseNumber(name, text(name) ?? "0", max);
  const rgb = text("rgb");
  return {
    rgb: rgb ? parseColor("rgb", rgb) : undefined,
    millis: Math.round(
      text("time") ? 1000 * number("time", MAX_MS / 1000) : number("millis", MAX_MS),
    ),
    count: Math.trunc(number("count", 1e6)),
    ledn: Math.trunc(number("ledn", 255)),
    bright: Math.trunc(number("bright", 255)),
    id: text("blink1_id") ?? text("id"),
    pattern: text("pattern"),
    pname: text("pname"),
  };
}

/** Reads `repeats,color,seconds,ledn,color,…`. No repeats means for ever. */
export function parsePattern(text = ""): { repeats: number; lines: Line[] } {
  const [repeats, ...fields] = text.replace(/,\s*$/, "").split(",").map((field) => field.trim());
  if (fields.length === 0 || fields.length % 3 !== 0 || fields.length > 3 * MAX_LINES) {
    const expected = `the repeats, then up to ${MAX_LINES} times a colour, seconds and an LED`;
    refuse("pattern", text, `${expected}, as in 3,ff0000,0.5,0,000000,0.5,0. ${HASH_HINT}`);
  }
  const lines = Array.from({ length: fields.length / 3 }, (_, index): Line => {
    const [color, seconds, ledn] = fields.slice(3 * index);
    const name = `pattern, line ${index + 1}`;
    return {
      color: parseColor(name, color),
      ms: Math.round(1000 * parseNumber(name, seconds, MAX_MS / 1000)),
      ledn: Math.trunc(parseNumber(name, ledn, 255)),
    };
  });
  return { repeats: Math.trunc(parseNumber("pattern", repeats, 1e6)), lines };
}

/** A pattern as the original echoes it, with seconds to two decimals. */
export function formatPattern(repeats: number, lines: Line[]): string {
  const fields = lines.flatMap((
    { color, ms, ledn },
  ) => [hexOf(color), (ms / 1000).toFixed(2), ledn]);
  return [repeats, ...fields].join();
}

/** Reads `#ff00ff`, `0xff00ff`, `ff00ff`, `255,0,255` or `0xff,0,0xff`. */
export function parseColor(name: string, text = ""): Rgb {
  const hex = /^(?:#|0x)?([0-9a-f]{6})$/i.exec(text)?.[1];
  if (hex) return [...Uint8Array.fromHex(hex)];
  const channels = text.trim().split(/\s*,\s*|\s+/);
  if (channels.length !== 3) refuse(name, text, `a colour such as ff8800. ${HASH_HINT}`);
  return channels.map((channel) => Math.trunc(parseNumber(name, channel, 255)));
}

/** `#rrggbb`. */
export function hexOf(color: Rgb): string {
  return `#${Uint8Array.from(color).toHex()}`;
}

/** `color` at a brightness of 1 to 255. 0 leaves it as it is. */
export function dim(color: Rgb, bright: number): Rgb {
  return bright === 0 ? color : color.map((channel) => channel * bright >> 8);
}

function parseNumber(name: string, text: string, max: number): number {
  const number = text === "" ? NaN : Number(text);
  return number >= 0 && number <= max ? number : refuse(name, text, `a number from 0 to ${max}.`);
}

/** Throws the 422 for an argument. */
export function refuse(name: string, text: string, expected: string): never {
  throw new Problem(422, `${name}: got ${quote(text)}, expected ${expected}`);
}
