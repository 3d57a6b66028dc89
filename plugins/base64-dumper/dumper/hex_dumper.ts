import { concat } from "../stage.ts";
import { type CellOptions, wholeNumber } from "./decoder.ts";
import { addressDecoder, characterDecoder, fixedText, hexDecoder } from "./decoders.ts";
import { Dumper, type DumperOptions } from "./dumper.ts";
import { HEX_COLUMN, LinePainter } from "./line_painter.ts";

/** Options of a new {@linkcode HexDumper}. */
export interface HexDumperOptions extends DumperOptions, CellOptions {
  /** Let each `write` overwrite the previous output, which is faster. Defaults to false. */
  reuseOutput?: boolean;
}

/**
 * The usual hex dump: address, hex and characters.
 *
 * @example
 * ```ts
 * const file = await Deno.open("firmware.bin");
 * await file.readable.pipeThrough(new HexDumper({ squeeze: true }).stream())
 *   .pipeTo(Deno.stdout.writable);
 * ```
 */
export class HexDumper extends Dumper {
  #bytesPerLine: number;
  #painter: LinePainter;
  #reusedOutput: Uint8Array<ArrayBuffer> | undefined;

  /** Creates a dumper. By default a line has 16 bytes, in groups of 8. */
  constructor(options: HexDumperOptions = {}) {
    const bytesPerLine = wholeNumber("bytesPerLine", options.bytesPerLine ?? 16, 1);
    super([
      addressDecoder(bytesPerLine),
      fixedText(": "),
      hexDecoder(options),
      fixedText("  "),
      characterDecoder(options),
      fixedText("\n"),
    ], options);
    this.#bytesPerLine = bytesPerLine;
    this.#painter = new LinePainter(options);
    if (options.reuseOutput) this.#reusedOutput = new Uint8Array();
  }

  /** Adds bytes, and returns the lines that they complete. */
  override write(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
    // `LinePainter`, the fast path, dumps the bytes from `start` to `end`. The decoders dump the
    // first line, the last whole line and any bytes after it. That leaves the decoders in the same
    // state as if they had dumped every line.
    const bytesPerLine = this.#bytesPerLine;
    const start = bytesPerLine - this.address % bytesPerLine;
    const lines = Math.floor((bytes.length - start) / bytesPerLine) - 1;
    if (lines <= 0) return super.write(bytes);
    const end = start + lines * bytesPerLine;

    const head = super.write(bytes.subarray(0, start));
    const output = this.#allocate(head.length + (lines + 1) * this.width);
    const middle = output.subarray(head.length, -this.width);
    this.#painter.paint(bytes.subarray(start, end), this.address, middle);
    this.address += end - start;
    if (this.squeeze) {
      return concat([head, this.#squeezeLines(middle), super.write(bytes.subarray(end))]);
    }
    output.set(head);
    output.set(super.write(bytes.subarray(end)), output.length - this.width);
    return output;
  }

  #allocate(length: number): Uint8Array<ArrayBuffer> {
    if (!this.#reusedOutput) return new Uint8Array(length);
    if (this.#reusedOutput.length < length) this.#reusedOutput = new Uint8Array(length);
    return this.#reusedOutput.subarray(0, length);
  }

  #squeezeLines(painted: Uint8Array): Uint8Array {
    const lines = new TextDecoder().decode(painted);
    const { characterColumn } = this.#painter;
    let text = "";
    for (let at = 0; at < lines.length; at += this.width) {
      const line = lines.slice(at, at + this.width);
      // `content` must be what `Dumper` would compare: the hex and the characters, without the two
      // spaces between them and without the line break.
      const content = line.slice(HEX_COLUMN, characterColumn - 2) + line.slice(characterColumn, -1);
      text += this.print(line, content);
    }
    return new TextEncoder().encode(text);
  }
}
