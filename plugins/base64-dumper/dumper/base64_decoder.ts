import { BitBuffer, DIGIT_VALUES, NO_BYTE, NO_DIGIT } from "../digits.ts";
import { Cells, CHARACTERS, HEX } from "./cells.ts";
import { type Decoder, wholeNumber } from "./decoder.ts";

const SPACE = " ".charCodeAt(0);
const PADDING = "=".charCodeAt(0);

/** Options of {@linkcode base64Decoder}. */
export interface Base64DecoderOptions {
  /** How many base64 digits fill a line, rounded up to a multiple of 4. Defaults to 16. */
  digitsPerLine?: number;
  /** An extra space follows each group of this many decoded bytes; 0 for none. Defaults to 3. */
  group?: number;
  /** Called for the first byte that is not a digit, padding or white space. */
  onIllegal?: (byte: number, address: number) => void;
}

/**
 * A column that decodes the bytes as base64, and shows the result in hex and as ASCII. It skips
 * bytes that are not base64 digits, and decodes nothing after the first `=`.
 */
export function base64Decoder({ onIllegal, ...layout }: Base64DecoderOptions = {}): Decoder {
  const bits = new BitBuffer();
  let ended = false;
  return decodedColumn(layout, (byte, address) => {
    ended ||= byte === PADDING;
    if (ended || byte <= SPACE) return NO_BYTE;
    if (DIGIT_VALUES[byte] !== NO_DIGIT) return bits.push(DIGIT_VALUES[byte]);
    onIllegal?.(byte, address);
    onIllegal = undefined;
    return NO_BYTE;
  });
}

/** A column that shows the bytes that `decode` returns, except for `NO_BYTE`. */
export function decodedColumn(
  { digitsPerLine = 16, group = 3 }: Base64DecoderOptions,
  decode: (byte: number, address: number) => number,
): Decoder {
  // Four base64 digits encode three bytes.
  const bytesPerLine = 3 * Math.ceil(wholeNumber("digitsPerLine", digitsPerLine, 1) / 4);
  const hex = new Cells(HEX, { bytesPerLine, group });
  const characters = new Cells(CHARACTERS, { bytesPerLine, group });
  let count = 0;
  return {
    width: hex.width + 2 + characters.width,
    append(byte, address): boolean {
      const decoded = decode(byte, address);
      if (decoded < 0) return false;
      hex.put(decoded, count);
      return characters.put(decoded, count++);
    },
    take(): string {
      const hexText = hex.take();
      return hexText && `${hexText}  ${characters.take()}`;
    },
  };
}
