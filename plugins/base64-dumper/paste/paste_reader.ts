import { detectEncoding, ENCODING_PREFIX_BYTES, Problem } from "../../../core/mod.ts";
import { type Bytes, concat, type Stage } from "../stage.ts";
import { describeFault, type Fault, SAMPLE } from "./fault.ts";
import { choose, type Marks } from "./readings.ts";
import { Scanner, type Trace } from "./scanner.ts";

/** `lenient` counts faults instead of throwing. `marks` says what a comma or dot is. */
export type PasteOptions = { lenient?: boolean; marks?: Marks; trace?: Trace };

/** Decodes base64 as people paste it, piece by piece. What is not base64 throws a 422. */
export class PasteReader extends Scanner implements Stage {
  /** How many characters of faults `lenient` has passed over, and the first of them. */
  faults = 0;
  firstFault: Fault | undefined;
  #prefix: Uint8Array = new Uint8Array();
  #decoder: TextDecoder | undefined;
  #sample = "";
  #advice: string | undefined;

  constructor(private options: PasteOptions = {}) {
    super((kind, character, place) => this.#meet({ kind, character, ...place }));
  }

  write(bytes: Uint8Array, last = false): Bytes {
    if (!this.#decoder) {
      bytes = this.#prefix = concat([this.#prefix, bytes]);
      if (bytes.length < ENCODING_PREFIX_BYTES && !last) return new Uint8Array();
      this.#decoder = new TextDecoder(detectEncoding(bytes), { ignoreBOM: true });
    }
    // Decoding is much faster when it need not stream, as UTF-8 that ends in ASCII need not.
    const whole = last || this.#decoder.encoding === "utf-8" && bytes[bytes.length - 1] < 0x80;
    let text = this.#decoder.decode(bytes, { stream: !whole });
    if (this.#advice === undefined) {
      if ((this.#sample += text).length <= SAMPLE && !last) return new Uint8Array();
      text = this.#sample.replace(/^\ufeff/, "");
      [this.reading, this.#advice] = choose(text.slice(0, SAMPLE), this.options.marks);
    }
    this.scan(text, last, this.options.trace);
    return this.blocks.take();
  }

  end(): Bytes {
    return this.write(new Uint8Array(), true);
  }

  #meet(fault: Fault): void {
    const advice = fault.offset < SAMPLE ? this.#advice : "";
    const { kind: _, ...members } = fault;
    if (!this.options.lenient) throw new Problem(422, `${describeFault(fault)}${advice}.`, members);
    this.firstFault ??= fault;
    this.faults += [...fault.character].length;
    this.skipped += [...fault.character].length;
  }
}
