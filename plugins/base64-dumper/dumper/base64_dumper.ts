import { base64Decoder, type Base64DecoderOptions } from "./base64_decoder.ts";
import { type CellOptions, type Decoder, wholeNumber } from "./decoder.ts";
import { addressDecoder, characterDecoder, fixedText } from "./decoders.ts";
import { Dumper, type DumperOptions } from "./dumper.ts";

/**
 * Shows base64 text side by side with its decoded bytes, up to the first `=`.
 *
 * @example
 * ```ts
 * console.log(new Base64Dumper().dump(new TextEncoder().encode("YmxpbmtidXM=")));
 * ```
 */
export class Base64Dumper extends Dumper {
  /** Creates a dumper. By default a line has 16 characters, in groups of 4. */
  constructor(options: DumperOptions & CellOptions = {}) {
    super(sideBySideColumns(options, base64Decoder), options);
  }
}

/** Returns the columns of a side-by-side dump: the address, the base64 text and its bytes. */
export function sideBySideColumns(
  { bytesPerLine = 16, group = 4 }: CellOptions,
  createDecodedColumn: (layout: Base64DecoderOptions) => Decoder,
): Decoder[] {
  return [
    addressDecoder(wholeNumber("bytesPerLine", bytesPerLine, 1)),
    fixedText(" "),
    characterDecoder({ bytesPerLine, group }),
    fixedText(": "),
    createDecodedColumn({ digitsPerLine: bytesPerLine, group: Math.ceil(group * 3 / 4) }),
    fixedText("\n"),
  ];
}
