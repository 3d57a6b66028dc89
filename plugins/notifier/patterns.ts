/** Turns patterns into frames. The panel's preview runs this in the browser. @module */

import { didYouMean } from "../../core/mod.ts";
import { flashes, type Frame, hold } from "./frames.ts";
import { morse } from "./morse.ts";
import { fade, strip } from "./strip.ts";

export const MIN_FRAME_MS = 20;
export const MAX_FRAME_MS = 3_600_000;
const MAX_COUNT = 100;

/** What a lone light does for a spin. It ends dark, so that one that cannot dim blinks. */
const PULSE = [1, 0.5, 0.15, 0];

type Value = boolean | number | string;

/** A frame as the user writes it: one value for every light, or a value for each. */
export interface OwnFrame {
  ms: number;
  lights: Value | Value[];
}

/** A name with perhaps an argument, such as `count:3`, or the user's own frames. */
export type Pattern = string | OwnFrame[];

type Maker = (argument: string | undefined, count: number) => Frame[];

const MAKERS = new Map<string, Maker>(Object.entries(
  {
    on: plain([hold(true)]),
    off: plain([hold(false)]),
    blink: (ms = "500") => flashes([stepOf(ms), stepOf(ms)]),
    spin: (ms = "150", count) => spin(stepOf(ms), count),
    heartbeat: plain(flashes([100, 150, 100, 850])),
    count(text): Frame[] {
      const count = numberOf(text, 0, MAX_COUNT, "count:3");
      if (!Number.isInteger(count)) throw new Error('expected a whole number, as in "count:3"');
      return count === 0 ? [hold(false)] : flashes(Array(2 * count).fill(250).with(-1, 1500));
    },
    morse,
    progress(text): Frame[] {
      const done = numberOf(text, 0, 1, "progress:0.4");
      const show: Frame["show"] = (index, count) =>
        count === 1 ? done : index < Math.round(done * count);
      return [{ ms: Infinity, show }];
    },
    strip,
    fade,
  } satisfies Record<string, Maker>,
));

/** The frames of `pattern` for a row of `count` lights, or an error that says what is expected. */
export function framesOf(pattern: Pattern, count: number): Frame[] {
  if (typeof pattern !== "string") return pattern.map(ownFrame);
  const [name, ...rest] = pattern.split(":");
  const make = MAKERS.get(name);
  if (make) return make(rest.length > 0 ? rest.join(":") : undefined, count);
  throw new Error(
    "expected on, off, blink, spin, heartbeat, count:N, morse:TEXT, progress:0.4, " +
      `strip:COLOURS, fade:COLOURS or a list of frames.${didYouMean(name, MAKERS.keys())}`,
  );
}

function plain(frames: Frame[]): Maker {
  return (argument) => {
    if (argument !== undefined) throw new Error('expected the name alone, without a ":"');
    return frames;
  };
}

function spin(ms: number, steps: number): Frame[] {
  if (steps === 1) return PULSE.map((level) => hold(level, ms));
  return Array.from({ length: steps }, (_, step) => ({
    ms,
    show: (index, count, shortened) => count === 1 && !shortened ? PULSE[step] : index === step,
  }));
}

function ownFrame({ ms, lights }: OwnFrame): Frame {
  if (!Array.isArray(lights)) return hold(lights, ms);
  return {
    ms,
    show: (index, count) => (count === 1 ? lights.find(Boolean) : lights[index]) ?? false,
  };
}

function stepOf(text: string): number {
  return Math.round(numberOf(text, MIN_FRAME_MS, MAX_FRAME_MS, "blink:250"));
}

function numberOf(text = "", min: number, max: number, example: string): number {
  const number = /^(\d+|\d*\.\d+)(e-?\d+)?$/.test(text.trim()) ? Number(text) : NaN;
  if (number >= min && number <= max) return number;
  throw new Error(`expected a number from ${min} to ${max}, as in "${example}"`);
}
