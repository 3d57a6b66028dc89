import { Buffer } from "node:buffer";
import { decodeText, detectEncoding, ENCODING_PREFIX_BYTES } from "../../../core/mod.ts";
import { lineError, TableError, type TableErrorDetails } from "./errors.ts";

/** The maximum length of a line, and of a row whose quoted cells span several lines. */
export const MAX_ROW_CHARACTERS = 1 << 20;
export const ROW_TOO_LONG: TableErrorDetails = {
  code: "csv-row-too-long",
  cause: `the row is over the limit of ${MAX_ROW_CHARACTERS} characters.`,
  fix: "Shorten its cells.",
};
/** Small chunks are garbage-collected early, which keeps the heap small. */
const CHUNK_BYTES = 16 * 1024;

const isAscii = (byte: number): boolean => byte < 0x80;
const isUtf8LeadByte = (byte: number): boolean => byte >= 0xc0;

/**
 * Decodes bytes and splits them into lines at CR, LF or CRLF. The encoding is UTF-16 if that is
 * detected, or else `charset` if it is given, or else UTF-8 with Windows-1252 as the fallback.
 */
export class LineSplitter {
  #isEncodingKnown = false;
  /** Stays undefined for UTF-8, which `decodeText` handles because of the fallback. */
  #decoder: TextDecoder | undefined;
  #pendingChunks: Uint8Array[] = [];
  #pendingBytes = 0;
  #unfinishedLine = "";
  #endedWithCr = false;
  #lineCount = 0;

  constructor(readonly onLine: (text: string) => void, readonly charset?: string) {}

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      const chunk = Buffer.from(bytes.subarray(at, at + CHUNK_BYTES));
      this.#pendingChunks.push(chunk);
      this.#pendingBytes += chunk.length;
      if (this.#shouldDecode(chunk)) this.#split(this.#decode(true));
    }
  }

  end(): void {
    this.#split(this.#decode(false));
    if (this.#unfinishedLine) this.onLine(this.#unfinishedLine);
  }

  /** UTF-8 is decoded only up to an ASCII character, so a chunk without one usually has to wait. */
  #shouldDecode(latestChunk: Uint8Array): boolean {
    if (this.#pendingBytes < ENCODING_PREFIX_BYTES) return false;
    if (!this.#isEncodingKnown || this.#decoder || this.#pendingBytes > CHUNK_BYTES) return true;
    return latestChunk.some(isAscii);
  }

  /** Decodes the pending bytes. `stream` says that more will follow. */
  #decode(stream: boolean): string {
    const bytes = Buffer.concat(this.#pendingChunks);
    if (!this.#isEncodingKnown) {
      const detected = detectEncoding(bytes);
      const encoding = detected === "utf-8" ? this.charset ?? detected : detected;
      if (encoding !== "utf-8") this.#decoder = new TextDecoder(encoding);
      this.#isEncodingKnown = true;
    }
    const end = stream && !this.#decoder ? safeUtf8End(bytes) : bytes.length;
    this.#pendingChunks = [bytes.subarray(end)];
    this.#pendingBytes = bytes.length - end;
    if (this.#decoder) return this.#decoder.decode(bytes, { stream });
    return decodeText(bytes.subarray(0, end), "windows-1252");
  }

  #split(text: string): void {
    if (text.includes("\0")) {
      throw new TableError({
        code: "csv-not-text",
        cause: "This is not text: it has zero bytes.",
        fix: "Save it as CSV, in UTF-8.",
      });
    }
    const completesCrlf = this.#endedWithCr && text[0] === "\n";
    const lines = text.slice(completesCrlf ? 1 : 0).split(/\r\n?|\n/);
    if (text) this.#endedWithCr = text.endsWith("\r");
    lines[0] = this.#unfinishedLine + lines[0];
    if (lines[0].length > MAX_ROW_CHARACTERS) throw lineError(this.#lineCount + 1, ROW_TOO_LONG);
    // The text after the last line break continues in the next chunk.
    this.#unfinishedLine = lines.pop()!;
    this.#lineCount += lines.length;
    for (const line of lines) this.onLine(line);
  }
}

/**
 * Returns how many bytes can be decoded without cutting a UTF-8 character, which would make the
 * text look like Windows-1252. At most one chunk is left over.
 */
function safeUtf8End(bytes: Uint8Array): number {
  const afterAscii = bytes.findLastIndex(isAscii) + 1;
  if (bytes.length - afterAscii <= CHUNK_BYTES) return afterAscii;
  const beforeLastCharacter = bytes.findLastIndex(isUtf8LeadByte);
  return bytes.length - beforeLastCharacter <= CHUNK_BYTES ? beforeLastCharacter : bytes.length;
}
