import { quote } from "../util/problem.ts";

const LEVELS = 64;
const MAX_LEVEL = LEVELS - 1;
const MAX_COLORS = 256;
const BLACK = "#000000";

/** The image of a {@linkcode ShadedTexture}. */
export interface ShadedTextureOptions {
  /** An index into the palette for each pixel, row by row. */
  pixels: ArrayLike<number>;
  /** The width is 2 to this power. */
  widthBits: number;
  /** The height is 2 to this power. */
  heightBits: number;
  /** Up to 256 colours, each `#rrggbb`. */
  palette: readonly string[];
  /** The `#rrggbb` that the shades fade toward. Defaults to black. */
  target?: string;
}

/**
 * The source of the notifier's `strip` and `fade` patterns, which slide or fade its pixels.
 *
 * It is an indexed image with 64 shades of each colour, from a target colour at level 0 to the colour
 * itself at level 63. Its sides are powers of two, and it tiles: coordinates wrap around. Colours
 * come out in 16 bits: 5 of red, 6 of green and 5 of blue.
 *
 * @example
 * ```ts
 * const strip = new ShadedTexture({
 *   pixels: [0, 1],
 *   widthBits: 1,
 *   heightBits: 0,
 *   palette: ["#ff0000", "#0000ff"],
 * });
 * ShadedTexture.toHex(strip.color(1, 0)); // "#0000ff"
 * ShadedTexture.toHex(strip.color(1, 0, 32)); // "#000084"
 * ```
 */
export class ShadedTexture {
  /** How many shades each colour has: 64. */
  static readonly LEVELS: number = LEVELS;
  /** The level at which a colour is unshaded: 63. */
  static readonly MAX_LEVEL: number = MAX_LEVEL;

  /** The width in pixels. */
  readonly width: number;
  /** The height in pixels. */
  readonly height: number;
  #pixels: Uint8Array;
  #palette: number[][];
  #shades: Uint16Array;
  #defaultLevel = MAX_LEVEL;
  #rowStart = 0;

  /** Copies the image. Throws a `RangeError` if its size, pixels and palette do not agree. */
  constructor({ pixels, widthBits, heightBits, palette, target = BLACK }: ShadedTextureOptions) {
    this.width = 2 ** widthBits;
    this.height = 2 ** heightBits;
    const hasValidSize = [widthBits, heightBits].every((bits) =>
      Number.isInteger(bits) && bits >= 0
    );
    if (!hasValidSize || pixels.length !== this.width * this.height) {
      refuse(`${pixels.length} pixels do not make 2^${widthBits} × 2^${heightBits}`);
    }
    if (palette.length > MAX_COLORS) refuse(`it has more than ${MAX_COLORS} colours`);
    this.#pixels = Uint8Array.from(pixels, (index) => {
      return palette[index] === undefined ? refuse(`the palette has no entry ${index}`) : index;
    });
    this.#palette = palette.map(channelsOf);
    this.#shades = new Uint16Array(palette.length * LEVELS);
    this.shadeToward(target);
  }

  /** Makes a texture of RGBA pixels, such as an `ImageData`, that use at most 256 colours. */
  static fromImage(
    { width, height, data }: { width: number; height: number; data: ArrayLike<number> },
    target?: string,
  ): ShadedTexture {
    if (![width, height].every(ShadedTexture.isPowerOfTwo)) {
      refuse(`the sides of ${width} × ${height} are not powers of two`);
    }
    const indexes = new Map<string, number>();
    const pixels = Array.from({ length: data.length / 4 }, (_, pixel) => {
      const color = hexOf([0, 1, 2].map((channel) => data[4 * pixel + channel]));
      if (!indexes.has(color)) indexes.set(color, indexes.size);
      return indexes.get(color)!;
    });
    const [widthBits, heightBits] = [width, height].map(Math.log2);
    const palette = [...indexes.keys()];
    return new ShadedTexture({ pixels, widthBits, heightBits, palette, target });
  }

  /** Whether `size` can be the side of a texture. */
  static isPowerOfTwo(size: number): boolean {
    return Number.isSafeInteger(size) && size > 0 && 2 ** Math.round(Math.log2(size)) === size;
  }

  /** The red, green and blue of a 16-bit colour, each from 0 to 255. */
  static toRgb(color: number): [red: number, green: number, blue: number] {
    const red = color >> 11 & 31;
    const green = color >> 5 & 63;
    const blue = color & 31;
    // Repeating the top bits in the low ones maps the largest value to 255.
    return [red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2];
  }

  /** A 16-bit colour as `#rrggbb`. */
  static toHex(color: number): string {
    return hexOf(ShadedTexture.toRgb(color));
  }

  /** The level that is used when none is given; 63 at first. */
  get defaultLevel(): number {
    return this.#defaultLevel;
  }

  set defaultLevel(level: number) {
    this.#defaultLevel = clamp(level);
  }

  /** The row that {@linkcode colorInRow} reads; 0 at first. */
  get row(): number {
    return this.#rowStart / this.width;
  }

  set row(y: number) {
    this.#rowStart = this.#startOf(y);
  }

  /** Rebuilds the table of shades so that they fade toward `target`, a `#rrggbb`. */
  shadeToward(target: string): void {
    const targetColor = channelsOf(target);
    this.#palette.forEach((color, index) => {
      for (let level = 0; level < LEVELS; level++) {
        const [red, green, blue] = color
          .map((own, channel) =>
            targetColor[channel] + (own - targetColor[channel]) * level / MAX_LEVEL
          );
        this.#shades[index * LEVELS + level] = toRgb565(red, green, blue);
      }
    });
  }

  /** The 16-bit colour at a point. The level is clamped to the range 0 to 63. */
  color(x: number, y: number, level: number = this.#defaultLevel): number {
    return this.#shade(this.#startOf(y), x, level);
  }

  /** The 16-bit colour at `x` in the current {@linkcode row}. */
  colorInRow(x: number, level: number = this.#defaultLevel): number {
    return this.#shade(this.#rowStart, x, level);
  }

  #startOf(y: number): number {
    return wrap(y, this.height) * this.width;
  }

  #shade(rowStart: number, x: number, level: number): number {
    const index = this.#pixels[rowStart + wrap(x, this.width)];
    return this.#shades[index * LEVELS + clamp(level)];
  }
}

/** Wraps a coordinate into the range from 0 to `size`, which is a power of two. */
function wrap(coordinate: number, size: number): number {
  return Math.floor(coordinate) & (size - 1);
}

/** Packs three channels of 8 bits into 5, 6 and 5 bits. */
function toRgb565(red: number, green: number, blue: number): number {
  return ((red >> 3) << 11) | ((green >> 2) << 5) | (blue >> 3);
}

function clamp(level: number): number {
  return level > 0 ? Math.min(MAX_LEVEL, Math.round(level)) : 0;
}

function channelsOf(color: string): number[] {
  if (!/^#[0-9a-f]{6}$/i.test(color)) refuse(`${quote(color)} is not a colour such as "#ff8800"`);
  return [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
}

function hexOf(channels: number[]): string {
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

function refuse(cause: string): never {
  throw new RangeError(`Cannot shade the texture: ${cause}`);
}
