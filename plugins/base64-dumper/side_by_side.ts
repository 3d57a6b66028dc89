import { BitBuffer, NO_BYTE, valueOf } from "./digits.ts";
import { decodedColumn } from "./dumper/base64_decoder.ts";
import { sideBySideColumns } from "./dumper/base64_dumper.ts";
import type { CellOptions } from "./dumper/decoder.ts";
import { Dumper, type DumperOptions } from "./dumper/dumper.ts";
import { type PasteOptions, PasteReader } from "./paste/paste_reader.ts";
import { type Bytes, chain, type Stage } from "./stage.ts";

/**
 * Shows pasted text beside its decoded bytes. The columns are those of `Base64Dumper`, but a
 * `PasteReader` decides what is data: BEGIN lines and quotes have no bytes, and decoding continues
 * after padding. Errors are skipped, so validate the text first.
 */
export function sideBySide(options: DumperOptions & CellOptions & PasteOptions): Stage {
  const utf8 = new TextEncoder();
  /** The text that the reader has consumed in the current call. It goes to the dumper next. */
  let consumed = "";
  /** For each UTF-8 byte of `consumed`, the decoded byte that it completes, or `NO_BYTE`. */
  let decoded: number[] = [];
  let nextDecoded = 0;
  const bits = new BitBuffer();

  const reader = new PasteReader({
    lenient: true,
    marks: options.marks,
    onToken(token, digits, digitsBefore): void {
      consumed += token;
      const isOneAsciiCharacter = token.length === 1 && token < "\x80";
      const byteLength = isOneAsciiCharacter ? 1 : utf8.encode(token).length;
      // An escaped digit, such as %2B, is decoded at the last byte of its token.
      for (let index = digits.length; index < byteLength; index++) decoded.push(NO_BYTE);
      if (digitsBefore === 0) bits.count = 0;
      for (const digit of digits) decoded.push(bits.push(valueOf(digit)));
    },
  });

  /** Returns the text that the reader consumes during `read`. */
  function textConsumedBy(read: () => unknown): Bytes {
    consumed = "";
    decoded = [];
    nextDecoded = 0;
    read();
    return utf8.encode(consumed);
  }

  const tokenize: Stage = {
    write: (bytes) => textConsumedBy(() => reader.write(bytes)),
    end: () => textConsumedBy(() => reader.end()),
  };
  const columns = sideBySideColumns(
    options,
    (layout) => decodedColumn(layout, () => decoded[nextDecoded++]),
  );
  return chain(tokenize, new Dumper(columns, options));
}
