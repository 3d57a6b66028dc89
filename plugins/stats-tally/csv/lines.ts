import { Buffer } from "node:buffer";
import { decodeText, detectEncoding, ENCODING_PREFIX_BYTES, Problem } from "../../../core/mod.ts";
import { badLine } from "./options.ts";

/** The most characters in a line, or in a row that quotes spread over several. */
export const MAX_ROW = 1 << 20;
export const TOO_LONG = `the row is over the limit of ${MAX_ROW} characters. Shorten its cells.`;
/** Small pieces die young, which keeps the heap small. */
const PIECE_BYTES = 16 << 10;

/** Turns bytes into lines, in any of the encodings of `decodeText` and with any line ending. */
export class Lines {
  #decoder: TextDecoder | undefined;
  #started = false;
  #pieces: Uint8Array[] = [];
  #size = 0;
  #text = "";
  #afterReturn = false;
  #count = 0;

  constructor(readonly take: (text: string) => void, readonly charset?: string) {}

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = Buffer.from(bytes.subarray(at, at + PIECE_BYTES));
      this.#pieces.push(piece);
      this.#size += piece.length;
      if (this.#canDecode(piece)) this.#split(this.#decode(true));
    }
  }

  end(): void {
    this.#split(this.#decode(false));
    if (this.#text) this.take(this.#text);
  }

  /** UTF-8 is decoded only up to an ASCII character, unless none has come for a long time. */
  #canDecode(latest: Uint8Array): boolean {
    if (this.#size < ENCODING_PREFIX_BYTES) return false;
    if (!this.#started || this.#decoder || this.#size > PIECE_BYTES) return true;
    return latest.some((byte) => byte < 0x80);
  }

  #decode(stream: boolean): string {
    const bytes = Buffer.concat(this.#pieces);
    if (!this.#started) {
      const found = detectEncoding(bytes);
      const encoding = found === "utf-8" ? this.charset ?? found : found;
      if (encoding !== "utf-8") this.#decoder = new TextDecoder(encoding);
      this.#started = true;
    }
    let end = bytes.length;
    if (stream && !this.#decoder) {
      // A character of UTF-8 must not be cut, or it would pass for Windows-1252.
      end = bytes.findLastIndex((byte) => byte < 0x80) + 1;
      if (bytes.length - end > PIECE_BYTES) end = bytes.findLastIndex((byte) => byte >= 0xc0);
      if (bytes.length - end > PIECE_BYTES) end = bytes.length;
    }
    this.#pieces = [bytes.subarray(end)];
    this.#size = bytes.length - end;
    return this.#decoder?.decode(bytes, { stream }) ??
      decodeText(bytes.subarray(0, end), "windows-1252");
  }

  #split(text: string): void {
    if (text.includes("\0")) {
      throw new Problem(422, "This is not text: it has zero bytes. Save it as CSV, in UTF-8.");
    }
    const lines = text.slice(this.#afterReturn && text[0] === "\n" ? 1 : 0).split(/\r\n?|\n/);
    if (text) this.#afterReturn = text.endsWith("\r");
    lines[0] = this.#text + lines[0];
    if (lines[0].length > MAX_ROW) throw badLine(this.#count + 1, TOO_LONG);
    this.#text = lines.pop()!;
    this.#count += lines.length;
    for (const line of lines) this.take(line);
  }
}
