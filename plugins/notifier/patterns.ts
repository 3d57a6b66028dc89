/** Turns patterns into frames. The panel's preview also runs this code, in the browser. @module */

import { didYouMean } from "../../core/mod.ts";
import { type Frame, onOffFrames, uniformFrame } from "./frames.ts";
import { morseFrames } from "./morse.ts";
import { fadeFrames, stripFrames } from "./strip.ts";

export const MIN_FRAME_MS = 20;
export const MAX_FRAME_MS = 3_600_000;

const MAX_COUNT = 100;
const COUNT_FLASH_MS = 250;
/** The pause before `count:N` repeats. */
const COUNT_PAUSE_MS = 1500;
/** Two short flashes and a pause, as alternating on and off durations. */
const HEARTBEAT_MS = [100, 150, 100, 850];
/**
 * The brightness levels through which `spin` pulses if there is only one light. The last level is
 * off, so a light that cannot dim blinks.
 */
const PULSE_LEVELS = [1, 0.5, 0.15, 0];

/** On or off, a level from 0 to 1, or a colour. */
type FrameValue = boolean | number | string;

/** A frame as the user writes it, with either one value for all lights or a value for each. */
export interface CustomFrame {
  ms: number;
  lights: FrameValue | FrameValue[];
}

/** A name with an optional argument, such as `count:3`, or a list of custom frames. */
export type Pattern = string | CustomFrame[];

/** Builds the frames of a named pattern. `argument` is the text after the first colon. */
type FrameBuilder = (argument: string | undefined, lightCount: number) => Frame[];

const BUILDERS = new Map<string, FrameBuilder>([
  ["on", withoutArgument([uniformFrame(true)])],
  ["off", withoutArgument([uniformFrame(false)])],
  ["blink", blinkFrames],
  ["spin", spinFrames],
  ["heartbeat", withoutArgument(onOffFrames(HEARTBEAT_MS))],
  ["count", countFrames],
  ["morse", morseFrames],
  ["progress", progressFrames],
  ["strip", stripFrames],
  ["fade", fadeFrames],
]);

/**
 * Returns the frames of `pattern` for a row (an ordered list) of `lightCount` lights. Throws if it
 * is invalid.
 */
export function framesOf(pattern: Pattern, lightCount: number): Frame[] {
  if (typeof pattern !== "string") return pattern.map(fromCustomFrame);
  const [name, ...rest] = pattern.split(":");
  const argument = rest.length > 0 ? rest.join(":") : undefined;
  const build = BUILDERS.get(name);
  if (build) return build(argument, lightCount);
  throw new Error(
    "expected on, off, blink, spin, heartbeat, count:N, morse:TEXT, progress:0.4, " +
      `strip:COLOURS, fade:COLOURS or a list of frames.${didYouMean(name, BUILDERS.keys())}`,
  );
}

function withoutArgument(frames: Frame[]): FrameBuilder {
  return (argument) => {
    if (argument !== undefined) throw new Error('expected the name alone, without a ":"');
    return frames;
  };
}

function blinkFrames(argument = "500"): Frame[] {
  const ms = parseFrameMs(argument);
  return onOffFrames([ms, ms]);
}

/** Lights each light of the row in turn. */
function spinFrames(argument: string | undefined, lightCount: number): Frame[] {
  const ms = parseFrameMs(argument ?? "150");
  if (lightCount === 1) return PULSE_LEVELS.map((level) => uniformFrame(level, ms));
  return Array.from({ length: lightCount }, (_, step) => ({
    ms,
    valueOfLight(index, count, isPartialRow): boolean | number {
      // The same frames also play on a row of one light, such as the default `rgb` row.
      const isSingleLight = count === 1 && !isPartialRow;
      return isSingleLight ? PULSE_LEVELS[step] : index === step;
    },
  }));
}

/** Flashes a number of times, and then pauses. */
function countFrames(argument: string | undefined): Frame[] {
  const flashCount = parseNumber(argument, 0, MAX_COUNT, "count:3");
  if (!Number.isInteger(flashCount)) throw new Error('expected a whole number, as in "count:3"');
  if (flashCount === 0) return [uniformFrame(false)];
  // Each flash has an on time and an off time. The last off time is the pause.
  const durations = Array(2 * flashCount).fill(COUNT_FLASH_MS);
  return onOffFrames(durations.with(-1, COUNT_PAUSE_MS));
}

/** Fills the row like a progress bar. A single light shows the fraction as its level. */
function progressFrames(argument: string | undefined): Frame[] {
  const fraction = parseNumber(argument, 0, 1, "progress:0.4");
  const valueOfLight: Frame["valueOfLight"] = (index, count) =>
    count === 1 ? fraction : index < Math.round(fraction * count);
  return [{ ms: Infinity, valueOfLight }];
}

function fromCustomFrame({ ms, lights }: CustomFrame): Frame {
  if (!Array.isArray(lights)) return uniformFrame(lights, ms);
  return {
    ms,
    valueOfLight(index, count): FrameValue {
      // A single light represents the whole row, so it shows the first value that is on.
      const value = count === 1 ? lights.find(Boolean) : lights[index];
      return value ?? false;
    },
  };
}

function parseFrameMs(text: string): number {
  return Math.round(parseNumber(text, MIN_FRAME_MS, MAX_FRAME_MS, "blink:250"));
}

/** Parses a decimal number from `min` to `max`. The error message quotes `example`. */
function parseNumber(text = "", min: number, max: number, example: string): number {
  // This accepts `3`, `0.4`, `.4` and `4e-1`. `Number` alone would also accept "" and `0x10`.
  const isDecimal = /^(\d+|\d*\.\d+)(e-?\d+)?$/.test(text.trim());
  const number = isDecimal ? Number(text) : NaN;
  if (number >= min && number <= max) return number;
  throw new Error(`expected a number from ${min} to ${max}, as in "${example}"`);
}
