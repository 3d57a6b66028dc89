import { Base64Dumper } from "./dumper/base64_dumper.ts";
import { HexDumper, type HexDumperOptions } from "./dumper/hex_dumper.ts";
import type { DumpOptions } from "./options.ts";
import { PasteReader } from "./paste/paste_reader.ts";
import { sideBySide } from "./side_by_side.ts";
import { type Stage, UNCHANGED } from "./stage.ts";

/** A job in two stages, so that all of the input can be checked before any output is sent. */
export interface Conversion {
  /** Throws a 422 for bad input. Its output is never larger than its input. */
  check: Stage;
  /** Turns the output of `check` into the result, and never fails. */
  render: Stage;
  /** Counts what `check` decodes and skips; absent for raw input. */
  reader?: PasteReader;
}

/** From pasted base64 to its bytes. */
export function decoding(options: Partial<DumpOptions>): Required<Conversion> {
  const reader = new PasteReader(options);
  return { check: reader, render: UNCHANGED, reader };
}

/** From pasted base64, or from raw bytes, to a dump. */
export function dumping(options: Partial<DumpOptions> & HexDumperOptions): Conversion {
  const beside = options.layout === "side-by-side";
  if (options.input === "raw") {
    return { check: UNCHANGED, render: new (beside ? Base64Dumper : HexDumper)(options) };
  }
  const reader = new PasteReader(options);
  if (!beside) return { check: reader, render: new HexDumper(options), reader };
  const check: Stage = {
    write: (bytes) => (reader.write(bytes), bytes),
    end: () => (reader.end(), new Uint8Array()),
  };
  return { check, render: sideBySide(options), reader };
}
