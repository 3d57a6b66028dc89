import { Base64Dumper } from "./dumper/base64_dumper.ts";
import { HexDumper, type HexDumperOptions } from "./dumper/hex_dumper.ts";
import type { DumpOptions } from "./options.ts";
import { PasteReader } from "./paste/paste_reader.ts";
import { sideBySide } from "./side_by_side.ts";
import { type Bytes, type Stage, UNCHANGED } from "./stage.ts";

/**
 * A conversion has two stages, each of which turns chunks of bytes into other chunks. All input can
 * therefore be validated by the first stage before the second produces any output.
 */
export interface Conversion {
  /** Throws a 422 for invalid input. The output of this stage is never larger than its input. */
  check: Stage;
  /** Turns the output of `check` into the result, and never fails. */
  render: Stage;
  /** The base64 decoder in `check`, which counts decoded and skipped text. Raw input has none. */
  reader?: PasteReader;
}

/** Creates a conversion from pasted base64 to the decoded bytes. */
export function createDecodeConversion(options: Partial<DumpOptions>): Required<Conversion> {
  const reader = new PasteReader(options);
  return { check: reader, render: UNCHANGED, reader };
}

/** Creates a conversion from pasted base64 or raw bytes to a dump. */
export function createDumpConversion(options: Partial<DumpOptions> & HexDumperOptions): Conversion {
  const isSideBySide = options.layout === "side-by-side";
  if (options.input === "raw") {
    const render = isSideBySide ? new Base64Dumper(options) : new HexDumper(options);
    return { check: UNCHANGED, render };
  }
  const reader = new PasteReader(options);
  if (!isSideBySide) return { check: reader, render: new HexDumper(options), reader };

  // A side-by-side dump shows the base64 text itself, so `reader` only validates the text.
  const check: Stage = {
    write(bytes): Bytes {
      reader.write(bytes);
      return bytes;
    },
    end(): Bytes {
      reader.end();
      return new Uint8Array();
    },
  };
  return { check, render: sideBySide(options), reader };
}
