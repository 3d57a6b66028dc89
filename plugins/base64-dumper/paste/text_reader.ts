import { detectEncoding, ENCODING_PREFIX_BYTES } from "../../../core/mod.ts";
import { concat } from "../stage.ts";

/** Turns the chunks of a file in UTF-8 or UTF-16 into text, without its byte-order mark. */
export class TextReader {
  #prefix: Uint8Array = new Uint8Array();
  #decoder: TextDecoder | undefined;
  #started = false;

  /** The text that `bytes` complete. */
  read(bytes: Uint8Array, last: boolean): string {
    if (!this.#decoder) {
      bytes = this.#prefix = concat([this.#prefix, bytes]);
      if (bytes.length < ENCODING_PREFIX_BYTES && !last) return "";
      this.#decoder = new TextDecoder(detectEncoding(bytes), { ignoreBOM: true });
    }
    // Decoding is much faster when it need not stream, as UTF-8 that ends in ASCII need not.
    const whole = last || this.#decoder.encoding === "utf-8" && bytes[bytes.length - 1] < 0x80;
    const text = this.#decoder.decode(bytes, { stream: !whole });
    if (this.#started || text === "") return text;
    this.#started = true;
    return text.replace(/^\ufeff/, "");
  }
}
