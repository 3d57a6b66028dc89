import { Bits, valueOf } from "./digits.ts";
import { decodedColumn } from "./dumper/base64_decoder.ts";
import { sideBySideColumns } from "./dumper/base64_dumper.ts";
import type { CellOptions } from "./dumper/decoder.ts";
import { Dumper, type DumperOptions } from "./dumper/dumper.ts";
import { type PasteOptions, PasteReader } from "./paste/paste_reader.ts";
import { type Bytes, chain, type Stage } from "./stage.ts";

/**
 * The layout of `Base64Dumper` for pasted text: armour and quotes stand beside no bytes, and
 * decoding goes on after padding. Faults are passed over, so check the text first.
 */
export function sideBySide(options: DumperOptions & CellOptions & PasteOptions): Stage {
  const utf8 = new TextEncoder();
  /** For each byte of the text that is on its way to the dumper, what it completes, or -1. */
  let completed: number[] = [];
  let next = 0;
  let text = "";
  const bits = new Bits();
  const reader = new PasteReader({
    lenient: true,
    marks: options.marks,
    trace(piece, digits, before): void {
      text += piece;
      const length = piece.length === 1 && piece < "\x80" ? 1 : utf8.encode(piece).length;
      for (let index = digits.length; index < length; index++) completed.push(-1);
      if (before === 0) bits.count = 0;
      for (const digit of digits) completed.push(bits.push(valueOf(digit)));
    },
  });
  const textRead = (read: () => unknown): Bytes => {
    [text, completed, next] = ["", [], 0];
    read();
    return utf8.encode(text);
  };
  const columns = sideBySideColumns(
    options,
    (layout) => decodedColumn(layout, () => completed[next++]),
  );
  return chain({
    write: (bytes) => textRead(() => reader.write(bytes)),
    end: () => textRead(() => reader.end()),
  }, new Dumper(columns, options));
}
