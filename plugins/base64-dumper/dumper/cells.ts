import { type CellOptions, wholeNumber } from "./decoder.ts";

/** How a byte looks in a cell. */
export interface Glyphs {
  /** The text for each byte value. All texts have the same length. */
  readonly texts: readonly string[];
  /** The number of spaces between neighbouring cells. */
  readonly gap: number;
}

const BYTES = Array.from({ length: 256 }, (_, byte) => byte);

/** Bytes as pairs of hex digits. */
export const HEX: Glyphs = {
  texts: BYTES.map((byte) => byte.toString(16).padStart(2, "0")),
  gap: 1,
};

/** Bytes as ASCII, with a dot for each unprintable byte. */
export const CHARACTERS: Glyphs = {
  texts: BYTES.map((byte) => byte >= 32 && byte <= 126 ? String.fromCharCode(byte) : "."),
  gap: 0,
};

/** A row of cells that is filled from left to right. The first cells may stay empty. */
export class Cells {
  /** The column at which each cell starts. */
  readonly starts: readonly number[];
  readonly width: number;
  #glyphs: readonly string[];
  #text = "";

  constructor({ texts, gap }: Glyphs, { bytesPerLine = 16, group = 8 }: CellOptions) {
    wholeNumber("group", group, 0);
    wholeNumber("bytesPerLine", bytesPerLine, 1);
    const cellWidth = texts[0].length;
    this.starts = Array.from({ length: bytesPerLine }, (_, cell) => {
      const groupsBefore = group === 0 ? 0 : Math.floor(cell / group);
      return cell * (cellWidth + gap) + groupsBefore;
    });
    this.width = this.starts.at(-1)! + cellWidth;
    this.#glyphs = texts;
  }

  /** Shows `byte` in the cell for `address`, and returns whether that is the last cell. */
  put(byte: number, address: number): boolean {
    const cell = address % this.starts.length;
    this.#text = this.#text.padEnd(this.starts[cell]) + this.#glyphs[byte];
    return cell === this.starts.length - 1;
  }

  /** Empties the row and returns its text at full width, or "" if it was empty. */
  take(): string {
    const text = this.#text;
    this.#text = "";
    return text && text.padEnd(this.width);
  }
}
