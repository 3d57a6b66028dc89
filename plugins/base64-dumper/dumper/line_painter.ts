import { Cells, CHARACTERS, HEX } from "./cells.ts";
import type { CellOptions } from "./decoder.ts";

/** Where the hex column starts: after the address, a colon and a space. */
export const HEX_COLUMN = 10;

const SPACE = 32;
/** The two hex digits of each byte, packed so that one little-endian write outputs both. */
const HEX_PAIRS = Uint16Array.from(
  HEX.texts,
  (pair) => pair.charCodeAt(0) | (pair.charCodeAt(1) << 8),
);
const ASCII = Uint8Array.from(CHARACTERS.texts, (character) => character.charCodeAt(0));
/** For each byte, from the lowest bits up: its two hex digits, a space and its ASCII character. */
const PACKED_GLYPHS = Int32Array.from(
  HEX_PAIRS,
  (pair, byte) => pair | (SPACE << 16) | (ASCII[byte] << 24),
);

/**
 * The fast path of `HexDumper`. It writes whole lines directly as bytes, without creating strings.
 * It first fills the output with empty lines, and then paints one column at a time on all lines.
 */
export class LinePainter {
  /** The column at which the characters start. */
  readonly characterColumn: number;
  /** For each byte of a line, the column of its hex digits and that of its character. */
  #hexAt: Int32Array;
  #characterAt: Int32Array;
  #emptyLine: Uint8Array;

  constructor(options: CellOptions) {
    const hex = new Cells(HEX, options);
    const characters = new Cells(CHARACTERS, options);
    this.characterColumn = HEX_COLUMN + hex.width + 2;
    this.#hexAt = Int32Array.from(hex.starts, (start) => HEX_COLUMN + start);
    this.#characterAt = Int32Array.from(characters.starts, (start) => this.characterColumn + start);
    this.#emptyLine = new TextEncoder()
      .encode(`${"00000000:".padEnd(this.characterColumn + characters.width)}\n`);
  }

  /** Fills `output` with the dump of `bytes`, which must be whole lines that start at `address`. */
  paint(bytes: Uint8Array, address: number, output: Uint8Array): void {
    const bytesPerLine = this.#hexAt.length;
    const width = this.#emptyLine.length;
    const view = viewOf(output);
    output.set(this.#emptyLine);
    // Each copy doubles the number of empty lines.
    for (let done = width; done < output.length; done *= 2) output.copyWithin(done, 0, done);

    paintAddresses(address, bytesPerLine, view, width);
    const input = viewOf(bytes);
    for (let cell = 0; cell < bytesPerLine;) {
      const hexAt = this.#hexAt[cell];
      const characterAt = this.#characterAt[cell];
      const hasFourInGroup = this.#characterAt[cell + 3] === characterAt + 3;
      const paintCells = hasFourInGroup ? paintFour : paintOne;
      paintCells(input, cell, bytesPerLine, view, hexAt, characterAt, width);
      cell += hasFourInGroup ? 4 : 1;
    }
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function paintAddresses(
  first: number,
  bytesPerLine: number,
  output: DataView,
  width: number,
): void {
  const end = output.byteLength;
  // `at` is the line's address. `| 0` keeps it a 32-bit integer.
  for (let line = 0, at = first | 0; line < end; line += width, at = (at + bytesPerLine) | 0) {
    output.setInt32(line, HEX_PAIRS[at >>> 24] | (HEX_PAIRS[(at >>> 16) & 0xff] << 16), true);
    output.setInt32(line + 4, HEX_PAIRS[(at >>> 8) & 0xff] | (HEX_PAIRS[at & 0xff] << 16), true);
  }
}

/**
 * Paints the same cell on every line. A line has `bytesPerLine` bytes of input and `width` of
 * output.
 */
type CellPainter = (
  input: DataView,
  cell: number,
  bytesPerLine: number,
  output: DataView,
  hexAt: number,
  characterAt: number,
  width: number,
) => void;

const paintOne: CellPainter = (input, cell, bytesPerLine, output, hexAt, characterAt, width) => {
  for (let from = cell, line = 0; from < input.byteLength; from += bytesPerLine, line += width) {
    const byte = input.getUint8(from);
    output.setUint16(line + hexAt, HEX_PAIRS[byte], true);
    output.setUint8(line + characterAt, ASCII[byte]);
  }
};

/** Paints four adjacent cells with four memory writes instead of eight. */
const paintFour: CellPainter = (input, cell, bytesPerLine, output, hexAt, characterAt, width) => {
  const glyphs = PACKED_GLYPHS;
  const end = input.byteLength;
  for (let from = cell, line = 0; from < end; from += bytesPerLine, line += width) {
    const four = input.getInt32(from, true);
    const a = glyphs[four & 0xff];
    const b = glyphs[(four >> 8) & 0xff];
    const c = glyphs[(four >> 16) & 0xff];
    const d = glyphs[four >>> 24];
    // Three writes output the hex digits, as "aa b", "b cc" and " dd ". The fourth outputs the
    // four ASCII characters.
    output.setInt32(line + hexAt, (a & 0xffffff) | (b << 24), true);
    output.setInt32(line + hexAt + 4, ((b >> 8) & 0xffff) | (c << 16), true);
    output.setInt32(line + hexAt + 8, SPACE | (d << 8), true);
    output.setInt32(
      line + characterAt,
      (a >>> 24) | ((b >>> 24) << 8) | ((c >>> 24) << 16) | (d & 0xff000000),
      true,
    );
  }
};
