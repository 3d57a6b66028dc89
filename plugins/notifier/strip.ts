import { ShadedTexture } from "../../core/mod.ts";
import type { Frame } from "./frames.ts";

const MAX_COLORS = 64;
const STEP_MS = 400;
const FADE_STEPS = 32;
const FADE_STEP_MS = 50;

/** Colours that slide along the lights, dimmed to the level after an `@`. */
export function strip(argument = ""): Frame[] {
  const { texture, length } = read("strip", argument);
  return Array.from({ length }, (_, step) => ({
    ms: STEP_MS,
    show: (index) => ShadedTexture.toHex(texture.colorInRow((step + index) % length)),
  }));
}

/** The same, but each colour rises from black and sinks back before the next. */
export function fade(argument = ""): Frame[] {
  const { texture, length } = read("fade", argument);
  return Array.from({ length: length * FADE_STEPS }, (_, step) => {
    const x = Math.floor(step / FADE_STEPS);
    const level = texture.defaultLevel * Math.sin(Math.PI * step / FADE_STEPS) ** 2;
    return {
      ms: FADE_STEP_MS,
      show: (index) => ShadedTexture.toHex(texture.colorInRow((x + index) % length, level)),
    };
  });
}

function read(name: string, argument: string): { texture: ShadedTexture; length: number } {
  const [list, level = "1", ...rest] = argument.split("@");
  const palette = list.split(",").map((color) => color.trim().replace(/^#?/, "#"));
  const valid = palette.length <= MAX_COLORS && rest.length === 0 &&
    palette.every((color) => /^#[0-9a-f]{6}$/i.test(color)) &&
    /^(0|0?\.\d+|1(\.0+)?)$/.test(level);
  if (!valid) {
    throw new Error(
      `expected 1 to ${MAX_COLORS} colours and perhaps a level from 0 to 1, ` +
        `as in "${name}:#ff0000,#0000ff@0.5"`,
    );
  }
  const { length } = palette;
  const widthBits = Math.ceil(Math.log2(length));
  const pixels = Array.from({ length: 2 ** widthBits }, (_, x) => x % length);
  const texture = new ShadedTexture({ pixels, widthBits, heightBits: 0, palette });
  texture.defaultLevel = Number(level) * ShadedTexture.MAX_LEVEL;
  return { texture, length };
}
