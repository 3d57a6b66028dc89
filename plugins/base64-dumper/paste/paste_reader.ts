/**
 * Decodes base64 as people paste it: wrapped, quoted, labelled, in a list or in a PEM file.
 *
 * Labels and words consist of the same letters as base64, so it is not enough to drop the invalid
 * characters. The reader works in four stages, shown here for `token=SGVsbG8h,V29ybGQ=`.
 *
 * 1. **Buffer a sample** (this file). The bytes are decoded as UTF-8 or UTF-16, and the first
 *    65,536 characters are collected.
 * 2. **Detect the format** (`detect_format.ts`). Stages 3 and 4 are tried on the sample with each
 *    format in `formats.ts`, and the one with the fewest errors wins. Here `token=` could be data
 *    or a name, and the comma could be a digit or a separator. Only with a name and a separator
 *    does every value end as an encoder would end it. If two formats fit equally well but produce
 *    different bytes, the text is refused.
 * 3. **Split the text into tokens** (`tokenizer.ts`), with the rules of that format and of
 *    `grammar.ts`: the label `token=`, the digits `SGVsbG8h`, a separator, the digits `V29ybGQ`
 *    and padding.
 * 4. **Decode the digits** (`blocks.ts`). Each value is a block: `Hello!` and `World`.
 *
 * After the sample, the text streams through stages 3 and 4 in bounded memory.
 *
 * @module
 */

import { detectEncoding, ENCODING_PREFIX_BYTES } from "../../../core/mod.ts";
import { type Bytes, concat, type Stage } from "../stage.ts";
import { detectFormat, type Marks } from "./detect_format.ts";
import { type Advice, type PasteError, PasteProblem, SAMPLE_CHARACTERS } from "./errors.ts";
import { Tokenizer, type TokenListener } from "./tokenizer.ts";

export interface PasteOptions {
  /** Skip and count invalid text instead of throwing. */
  lenient?: boolean;
  /** Whether commas and dots are digits or separators. By default this is detected. */
  marks?: Marks;
  onToken?: TokenListener;
}

/** Turns pasted text into bytes, chunk by chunk. Invalid text throws a `PasteProblem`. */
export class PasteReader extends Tokenizer implements Stage {
  /** How many invalid characters `lenient` has skipped. */
  invalidCharacters = 0;
  /** The first error that `lenient` has skipped. */
  firstError: PasteError | undefined;
  /** The first bytes, which are kept until there are enough to detect the encoding. */
  #prefix: Uint8Array = new Uint8Array();
  #decoder: TextDecoder | undefined;
  #sample = "";
  #hasFormat = false;
  #advice: Advice | undefined;

  constructor(private options: PasteOptions = {}) {
    super((kind, character, location) => this.#handleError({ kind, character, ...location }));
  }

  write(bytes: Uint8Array, isLast = false): Bytes {
    if (!this.#decoder) {
      this.#prefix = concat([this.#prefix, bytes]);
      if (this.#prefix.length < ENCODING_PREFIX_BYTES && !isLast) return new Uint8Array();
      bytes = this.#prefix;
      this.#decoder = new TextDecoder(detectEncoding(bytes), { ignoreBOM: true });
    }
    // Decoding is much faster without `stream`, which is not needed if no character is cut off.
    const endsInAscii = this.#decoder.encoding === "utf-8" && bytes[bytes.length - 1] < 0x80;
    let text = this.#decoder.decode(bytes, { stream: !isLast && !endsInAscii });

    if (!this.#hasFormat) {
      this.#sample += text;
      if (this.#sample.length <= SAMPLE_CHARACTERS && !isLast) return new Uint8Array();
      text = this.#sample.replace(/^\ufeff/, "");
      const { format, advice } = detectFormat(text.slice(0, SAMPLE_CHARACTERS), this.options.marks);
      this.format = format;
      this.#advice = advice;
      this.#hasFormat = true;
    }
    this.tokenize(text, isLast, this.options.onToken);
    return this.blocks.take();
  }

  end(): Bytes {
    return this.write(new Uint8Array(), true);
  }

  #handleError(error: PasteError): void {
    if (!this.options.lenient) {
      // The advice was derived from the sample, and says nothing about the text after it.
      throw new PasteProblem(error, error.offset < SAMPLE_CHARACTERS ? this.#advice : undefined);
    }
    this.firstError ??= error;
    const characters = [...error.character].length;
    this.invalidCharacters += characters;
    this.skipped += characters;
  }
}
