import { type Conversion, decoding, dumping } from "./conversion.ts";
import type { DumpOptions } from "./options.ts";
import { Spool } from "./spool.ts";
import { type Bytes, feed } from "./stage.ts";

/** What a request asks for. */
export interface Order {
  to: "bytes" | "dump";
  options: Partial<DumpOptions>;
}

/** The work of one request, for the worker: `begin`, `write` all, `end`, and `read` all. */
export default class Converter implements Disposable {
  #conversion!: Conversion;
  #spool = new Spool();
  #output!: Generator<Bytes, undefined>;

  begin({ to, options }: Order): void {
    this.#conversion = to === "bytes" ? decoding(options) : dumping(options);
  }

  /** Checks and keeps more of the input. */
  write(bytes: Bytes): void {
    this.#spool.write(this.#conversion.check.write(bytes));
  }

  /** Ends the input. If that was base64, tells what was found in it. */
  end(): { blocks: number; skipped: number; ignored: string[] } | undefined {
    const { check, render, reader } = this.#conversion;
    this.#spool.write(check.end());
    this.#output = feed(render, this.#spool.read());
    return reader &&
      { blocks: reader.blocks.count, skipped: reader.skipped, ignored: reader.ignored };
  }

  /**
   * The next piece of the output; undefined after the last. A piece is empty if its lines were
   * squeezed, so that no call takes longer for a longer input.
   */
  read(): Bytes | undefined {
    return this.#output.next().value;
  }

  [Symbol.dispose](): void {
    this.#spool[Symbol.dispose]();
  }
}
