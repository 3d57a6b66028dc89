import { type Conversion, createDecodeConversion, createDumpConversion } from "./conversion.ts";
import type { DumpOptions } from "./options.ts";
import { Spool } from "./spool.ts";
import { type Bytes, runStage } from "./stage.ts";

export interface ConversionRequest {
  to: "bytes" | "dump";
  options: Partial<DumpOptions>;
}

/** The counts that `PasteReader` has collected. */
export interface DecodeStats {
  /** How many separate base64 values the text had. */
  blocks: number;
  /** How many characters were left out. */
  skipped: number;
  /** The kinds of text that were left out, such as `label`. */
  ignored: string[];
}

/**
 * The job that converts one request's body in the worker. Call `begin`, then `write` for each
 * chunk of input, then `end`, and then `read` until it returns undefined.
 */
export default class Converter implements Disposable {
  #conversion!: Conversion;
  #spool = new Spool();
  #output!: Generator<Bytes, undefined>;

  begin({ to, options }: ConversionRequest): void {
    this.#conversion = to === "bytes"
      ? createDecodeConversion(options)
      : createDumpConversion(options);
  }

  /** Validates the next chunk of input, and stores the result until `read` needs it. */
  write(bytes: Bytes): void {
    this.#spool.write(this.#conversion.check.write(bytes));
  }

  /** Ends the input. Returns statistics unless the input was raw. */
  end(): DecodeStats | undefined {
    const { check, render, reader } = this.#conversion;
    this.#spool.write(check.end());
    this.#output = runStage(render, this.#spool.read());
    if (!reader) return undefined;
    return { blocks: reader.blocks.count, skipped: reader.skipped, ignored: reader.ignored };
  }

  /**
   * Returns the next chunk of output, or undefined after the last. Each call renders a fixed amount
   * of input, so that it is always quick. A chunk is empty if the option `squeeze` has removed all
   * of its lines as repetitions.
   */
  read(): Bytes | undefined {
    return this.#output.next().value;
  }

  [Symbol.dispose](): void {
    this.#spool[Symbol.dispose]();
  }
}
