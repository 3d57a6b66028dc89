import { Cells, CHARACTERS, type Glyphs, HEX } from "./cells.ts";
import { type CellOptions, type Decoder, wholeNumber } from "./decoder.ts";

/** A column with the latest byte's address as eight hex digits, rounded down to `multiple`. */
export function addressDecoder(multiple = 16): Decoder {
  wholeNumber("multiple", multiple, 1);
  // `>>> 0` keeps the lowest 32 bits, which fit in eight hex digits.
  return labelDecoder(
    8,
    (address) => ((address - address % multiple) >>> 0).toString(16).padStart(8, "0"),
    (address) => multiple > 1 && address % multiple === multiple - 1,
  );
}

/** A column with each byte as two hex digits. */
export function hexDecoder(options: CellOptions = {}): Decoder {
  return cellDecoder(HEX, options);
}

/** A column with each byte as ASCII, or as a dot if it cannot be printed. */
export function characterDecoder(options: CellOptions = {}): Decoder {
  return cellDecoder(CHARACTERS, options);
}

/** A column with the same text on every line: a separator, or the `"\n"` that ends the line. */
export function fixedText(text: string): Decoder {
  return labelDecoder(text.length, () => text, () => false);
}

/** A column with the time, in UTC, at which the line's first byte arrived. */
export function timestampDecoder(): Decoder {
  let text = "";
  return {
    width: "2000-01-01T00:00:00.000Z".length,
    incidental: true,
    append(): boolean {
      text ||= new Date().toISOString();
      return false;
    },
    take(): string {
      const timestamp = text;
      text = "";
      return timestamp;
    },
  };
}

function cellDecoder(glyphs: Glyphs, options: CellOptions): Decoder {
  const cells = new Cells(glyphs, options);
  return {
    width: cells.width,
    append: (byte, address) => cells.put(byte, address),
    take: () => cells.take(),
  };
}

/** A column whose text depends only on the latest address. */
function labelDecoder(
  width: number,
  label: (address: number) => string,
  endsLine: (address: number) => boolean,
): Decoder {
  let latestAddress: number | undefined;
  return {
    width,
    incidental: true,
    append(_byte, address): boolean {
      latestAddress = address;
      return endsLine(address);
    },
    take(): string {
      const text = latestAddress === undefined ? "" : label(latestAddress);
      latestAddress = undefined;
      return text;
    },
  };
}
