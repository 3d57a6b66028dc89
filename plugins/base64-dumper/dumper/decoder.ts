/** One column of a dump. It receives every byte, and returns its text when a line ends. */
export interface Decoder {
  /** The maximum length of the text that `take` returns. Shorter text is padded with spaces. */
  readonly width: number;
  /** Whether lines that differ only in this column still count as identical. */
  readonly incidental?: boolean;
  /** Adds a byte, and returns whether the line is now full. */
  append(byte: number, address: number): boolean;
  /**
   * Returns the text for the current line and clears it. Returns "" if there is nothing to show.
   */
  take(): string;
}

/** How a column lays out its bytes. */
export interface CellOptions {
  /** How many bytes fill a line. Defaults to 16. */
  bytesPerLine?: number;
  /** An extra space follows each group of this many bytes; 0 for none. Defaults to 8. */
  group?: number;
}

/** Returns `value`, or throws if it is not a whole number of at least `min`. */
export function wholeNumber(name: string, value: number, min: number): number {
  if (Number.isSafeInteger(value) && value >= min) return value;
  throw new RangeError(`Cannot dump with ${name} ${value}: use a whole number from ${min} up`);
}
