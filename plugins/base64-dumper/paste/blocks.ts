import { valueOf } from "../digits.ts";
import { type Bytes, concat } from "../stage.ts";
import type { ErrorListener } from "./errors.ts";
import { locationAfter, type TextLocation } from "./location.ts";
import { isWord } from "./words.ts";

/** The start of a block is recorded only for this many blocks. */
const MAX_STARTS = 64;
/** `pushLines` refuses this text, because the rules of `grammar.ts` must decide what it means. */
const NEEDS_GRAMMAR = [" ", "\t", "\f", "=", "----", "---\n", "---\r"];

/** How a block ended. No encoder would have written an `irregular` block. */
export type Ending = "padded" | "unpadded" | "irregular";

/**
 * Decodes base64 digits, block by block, and records whether an encoder could have written them.
 * A block is one encoded value: `QQ==QkM=` has two blocks, and a JWT has three. The open block is
 * the one that has begun and has not ended yet.
 */
export class Blocks {
  /** How many blocks have begun. */
  count = 0;
  /** The offset in the output at which each of the first blocks starts. */
  readonly starts: number[] = [];
  /** How many bytes the finished blocks hold. */
  size = 0;
  /** How many digits the open block has. It is 0 between blocks. */
  digitsInBlock = 0;
  /** Whether a marker, such as `;base64,`, shows that the open or the next block is base64. */
  followsMarker = false;
  /** The endings seen so far. A block of whole groups of four digits adds none. */
  readonly endings: Set<Ending> = new Set();
  /** The last unbroken run of digits that `push` has received. */
  lastRun!: { digits: string; location: TextLocation; startsBlock: boolean };
  /** How many more `=` the last block needs. It is undefined unless padding ended that block. */
  #missingPadding: number | undefined;
  /** Digits that have not been decoded yet. */
  #pending = "";
  #output: Bytes[] = [];

  constructor(private onError: ErrorListener) {}

  /** Adds digits to the open block, or begins a block with them. */
  push(digits: string, location: TextLocation): void {
    const startsBlock = this.digitsInBlock === 0;
    if (startsBlock) {
      this.close();
      if (this.count < MAX_STARTS) this.starts.push(this.size);
      this.count++;
    }
    this.lastRun = { digits, location, startsBlock };
    this.digitsInBlock += digits.length;
    this.#pending += digits;
  }

  /**
   * The fast path for long values, which leaves the work to `setFromBase64`. Adds the whole
   * groups of four digits in `lines` to the open block, and returns the text that was consumed.
   * Returns "" unless `lines` holds only line breaks and the digits of one alphabet.
   */
  pushLines(lines: string): string {
    if (NEEDS_GRAMMAR.some((mark) => lines.includes(mark))) return "";
    const pendingLength = this.#pending.length;
    const text = this.#pending + lines;
    const alphabet = text.includes("-") || text.includes("_") ? "base64url" : "base64";
    const bytes = new Uint8Array(Math.floor(text.length * 3 / 4));
    try {
      const options = { alphabet, lastChunkHandling: "stop-before-partial" } as const;
      const { read, written } = bytes.setFromBase64(text, options);
      this.#pending = text.slice(read, pendingLength);
      this.digitsInBlock += written / 3 * 4 + this.#pending.length - pendingLength;
      this.#output.push(bytes.subarray(0, written));
      return text.slice(pendingLength, read).trimEnd();
    } catch {
      return "";
    }
  }

  /** Handles one `=`, and returns whether it follows a block, as padding must. */
  pad(): boolean {
    if (this.digitsInBlock > 0) this.close("padding");
    if (this.#missingPadding === undefined) return false;
    if (this.#missingPadding === 0) this.endings.add("irregular");
    else this.#missingPadding--;
    return true;
  }

  /** Ends the open block, if there is one. `by` is the type of the token that ends it. */
  close(by?: "padding" | "quote" | "marker"): void {
    const leftover = this.digitsInBlock % 4;
    const isPadded = by === "padding";
    // The previous block had too little padding, as in `QQ=`.
    if (this.#missingPadding) this.endings.add("irregular");
    this.#missingPadding = isPadded ? (4 - leftover) % 4 : undefined;
    if (leftover > 0) this.#checkLastGroup(leftover, isPadded);

    // A single leftover digit has only six bits, so it is dropped.
    this.#decode(leftover === 1 ? this.#pending.length - 1 : this.#pending.length);
    this.size += Math.floor(this.digitsInBlock * 3 / 4);
    // A marker applies only to the first block after it.
    if (by === "marker") this.followsMarker = true;
    else if (this.digitsInBlock > 0) this.followsMarker = false;
    this.digitsInBlock = 0;
    this.#pending = "";
  }

  /** Returns the bytes that have been decoded since the last call. */
  take(): Bytes {
    this.#decode(this.#pending.length - this.#pending.length % 4);
    const chunks = this.#output.splice(0);
    // A single chunk needs no copy.
    return chunks.length === 1 ? chunks[0] : concat(chunks);
  }

  /** Records the ending of a block whose last group has only `leftover` of its four digits. */
  #checkLastGroup(leftover: number, isPadded: boolean): void {
    const { digits, location } = this.lastRun;
    const lastDigit = digits.at(-1)!;
    // An encoder sets the unused bits of the last digit to 0.
    const unusedBits = leftover === 2 ? 0b1111 : 0b11;
    if (leftover > 1 && (valueOf(lastDigit) & unusedBits) === 0) {
      this.endings.add(isPadded ? "padded" : "unpadded");
      return;
    }
    this.endings.add("irregular");
    if (!this.followsMarker && isWord(digits)) {
      this.onError("stray-word", digits, location);
    } else if (leftover === 1) {
      this.onError("dangling-character", lastDigit, locationAfter(location, digits.slice(1)));
    }
  }

  /** Decodes the first `length` pending digits. */
  #decode(length: number): void {
    const digits = this.#pending.slice(0, length);
    // The digits 62 and 63 have three spellings each, and an encoder uses only one of them.
    const mixes = (spellings: string): boolean =>
      [...spellings].filter((spelling) => digits.includes(spelling)).length > 1;
    if (mixes("+-.") || mixes("/_,")) this.endings.add("irregular");
    const standard = digits.replace(/[-.]/g, "+").replace(/[_,]/g, "/");
    if (digits) this.#output.push(Uint8Array.fromBase64(standard));
    this.#pending = this.#pending.slice(length);
  }
}
