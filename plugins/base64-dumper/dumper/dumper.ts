import { type Decoder, wholeNumber } from "./decoder.ts";

const utf8 = new TextEncoder();

/** Options of a new {@linkcode Dumper}. */
export interface DumperOptions {
  /** The first byte's address. Defaults to 0. */
  address?: number;
  /** Show three or more identical lines as the first, `*` and the last. Defaults to false. */
  squeeze?: boolean;
}

/**
 * Turns bytes into lines of text, with a column for each decoder. The text is UTF-8, and
 * does not depend on how the bytes were divided among calls.
 *
 * @example
 * ```ts
 * const dumper = new Dumper([hexDecoder({ bytesPerLine: 2 }), fixedText("\n")]);
 * dumper.dump(Uint8Array.of(1, 2, 3, 4)); // "01 02\n03 04\n"
 * ```
 */
export class Dumper {
  /** The length of every line, its line break included. */
  readonly width: number;
  /** Whether a run of identical lines is shortened with `*`. It may be changed at any time. */
  squeeze: boolean;
  /** The next byte's address. */
  protected address: number;
  #decoders: readonly Decoder[];
  /** The previous line, without the columns that are not compared, such as the address. */
  #previousContent: string | undefined;
  /** The latest of a run of identical lines. It is printed when the run ends. */
  #pendingLine = "";
  /** Whether the `*` for the current run has been printed. */
  #hasPrintedStar = false;

  /**
   * Takes the columns from left to right. Decoders have state, so do not share them between
   * dumpers.
   */
  constructor(decoders: readonly Decoder[], { address = 0, squeeze = false }: DumperOptions = {}) {
    this.#decoders = [...decoders];
    this.width = decoders.reduce((sum, { width }) => sum + width, 0);
    this.address = wholeNumber("address", address, 0);
    this.squeeze = squeeze;
  }

  /** Adds bytes, and returns the lines that they complete. */
  write(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
    let text = "";
    for (const byte of bytes) {
      let isFull = false;
      for (const decoder of this.#decoders) {
        if (decoder.append(byte, this.address)) isFull = true;
      }
      this.address++;
      if (isFull) text += this.#endLine();
    }
    return utf8.encode(text);
  }

  /** Returns the unfinished line. If there is none, it ends a run of identical lines. */
  flush(): Uint8Array<ArrayBuffer> {
    return utf8.encode(this.#endLine());
  }

  /** Returns all remaining output: the unfinished line, and the last line of a squeezed run. */
  end(): Uint8Array<ArrayBuffer> {
    // The second call finds an empty line, which ends any run of identical lines.
    return utf8.encode(this.#endLine() + this.#endLine());
  }

  /** Calls `write` and `end`, and returns the text as a string. */
  dump(bytes: Uint8Array): string {
    const text = new TextDecoder();
    return text.decode(this.write(bytes)) + text.decode(this.end());
  }

  /** Returns this dumper as a stream, for `pipeThrough`. */
  stream(): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
    return new TransformStream({
      transform: (bytes, output) => output.enqueue(this.write(bytes)),
      flush: (output) => output.enqueue(this.end()),
    });
  }

  /** Returns the text to print for a finished line. Lines with the same `content` are squeezed. */
  protected print(line: string, content: string | undefined): string {
    const pendingLine = this.#pendingLine;
    if (this.squeeze && content !== undefined && content === this.#previousContent) {
      this.#pendingLine = line;
      if (!pendingLine || this.#hasPrintedStar) return "";
      this.#hasPrintedStar = true;
      return "*\n";
    }
    this.#previousContent = content;
    this.#pendingLine = "";
    this.#hasPrintedStar = false;
    return pendingLine + line;
  }

  #endLine(): string {
    let line = "";
    let content = "";
    let isEmpty = true;
    for (const decoder of this.#decoders) {
      const text = decoder.take();
      const padded = text.padEnd(decoder.width);
      isEmpty &&= text === "";
      line += padded;
      if (!decoder.incidental) content += padded;
    }
    return isEmpty ? this.print("", undefined) : this.print(line, content);
  }
}
