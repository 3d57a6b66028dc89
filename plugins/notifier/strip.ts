/** The patterns `strip` and `fade`, whose argument has the form `#ff0000,#0000ff@0.5`. @module */

import { ShadedTexture } from "../../core/mod.ts";
import type { Frame } from "./frames.ts";

const MAX_COLORS = 64;
const STRIP_STEP_MS = 400;
/** How many frames each colour takes to fade in and out. */
const FADE_STEPS = 32;
const FADE_STEP_MS = 50;

const HEX_COLOR = /^#[0-9a-f]{6}$/i;
const NUMBER_FROM_0_TO_1 = /^(0|0?\.\d+|1(\.0+)?)$/;

/** Scrolls the colours along the lights, dimmed to the level after the `@`. */
export function stripFrames(argument = ""): Frame[] {
  const { texture, colorCount } = parseColors("strip", argument);
  return Array.from({ length: colorCount }, (_, offset) => ({
    ms: STRIP_STEP_MS,
    valueOfLight: (index) => ShadedTexture.toHex(texture.colorInRow((offset + index) % colorCount)),
  }));
}

/** Scrolls the colours as `strip` does, but fades each step in from black and out again. */
export function fadeFrames(argument = ""): Frame[] {
  const { texture, colorCount } = parseColors("fade", argument);
  return Array.from({ length: colorCount * FADE_STEPS }, (_, step) => {
    const offset = Math.floor(step / FADE_STEPS);
    // The squared sine rises from 0 to 1 and falls back to 0 once in every `FADE_STEPS` frames.
    const level = texture.defaultLevel * Math.sin(Math.PI * step / FADE_STEPS) ** 2;
    return {
      ms: FADE_STEP_MS,
      valueOfLight: (index) =>
        ShadedTexture.toHex(texture.colorInRow((offset + index) % colorCount, level)),
    };
  });
}

/**
 * Parses the argument into a `ShadedTexture`, an image that can return each pixel at any
 * brightness. The image has one row of pixels, which are the colours.
 */
function parseColors(
  patternName: string,
  argument: string,
): { texture: ShadedTexture; colorCount: number } {
  const [colorList, level = "1", ...extraParts] = argument.split("@");
  // The "#" before a colour is optional.
  const palette = colorList.split(",").map((color) => color.trim().replace(/^#?/, "#"));
  const colorCount = palette.length;
  const hasValidColors = colorCount <= MAX_COLORS &&
    palette.every((color) => HEX_COLOR.test(color));
  const hasValidLevel = extraParts.length === 0 && NUMBER_FROM_0_TO_1.test(level);
  if (!hasValidColors || !hasValidLevel) {
    throw new Error(
      `expected 1 to ${MAX_COLORS} colours and an optional level from 0 to 1, ` +
        `as in "${patternName}:#ff0000,#0000ff@0.5"`,
    );
  }
  // The width of a texture must be a power of two.
  const widthBits = Math.ceil(Math.log2(colorCount));
  const pixels = Array.from({ length: 2 ** widthBits }, (_, x) => x % colorCount);
  const texture = new ShadedTexture({ pixels, widthBits, heightBits: 0, palette });
  texture.defaultLevel = Number(level) * ShadedTexture.MAX_LEVEL;
  return { texture, colorCount };
}
