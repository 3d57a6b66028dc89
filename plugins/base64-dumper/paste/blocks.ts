import { valueOf } from "../digits.ts";
import { type Bytes, concat } from "../stage.ts";

/** How many blocks have their start recorded. */
const MAX_STARTS = 64;
const FILLS = [0, 1, 2, 3].map((digits) => new RegExp(`^(?:[\\r\\n]*[\\w+/-]){${digits}}`));

/** Decodes the digits of one block of base64 after another. */
export class Blocks {
  /** How many blocks have begun. */
  count = 0;
  /** Where the first blocks start among the decoded bytes. */
  readonly starts: number[] = [];
  /** How many bytes the blocks that have ended hold. */
  size = 0;
  /** How many digits the open block has; 0 between blocks. */
  length = 0;
  /** Its first three digits. */
  head = "";
  #waiting = "";
  #output: Bytes[] = [];

  /** Adds digits of any alphabet. */
  push(digits: string): void {
    if (this.length === 0 && this.count++ < MAX_STARTS) this.starts.push(this.size);
    if (this.length < 3) this.head = (this.head + digits).slice(0, 3);
    this.length += digits.length;
    this.#waiting += standard(digits);
  }

  /** Adds `lines` to the open block if they are all digits of one alphabet, and tells whether. */
  pushLines(lines: string): boolean {
    // The runtime's decoder is faster than any look at each character, but lets these pass.
    if ([" ", "\t", "\f", "="].some((mark) => lines.includes(mark))) return false;
    if (lines.includes("---") && /[\r\n-]---/.test(lines)) return false;
    const alphabet = lines.includes("-") || lines.includes("_") ? "base64url" : "base64";
    // Filling up the waiting group spares a copy of the lines.
    const [fill] = lines.match(FILLS[-this.#waiting.length & 3]) ?? [];
    if (fill === undefined) return false;
    const waiting = this.#waiting + standard(fill.replace(/\s/g, ""));
    const rest = lines.slice(fill.length);
    const bytes = new Uint8Array((waiting.length + rest.length) * 3 / 4 | 0);
    const start = bytes.setFromBase64(waiting).written;
    try {
      const options = { alphabet, lastChunkHandling: "stop-before-partial" } as const;
      const { read, written } = bytes.subarray(start).setFromBase64(rest, options);
      this.#output.push(bytes.subarray(0, start + written));
      this.length += (start + written) / 3 * 4 - this.#waiting.length;
      this.#waiting = "";
      this.push(rest.slice(read).replace(/\s/g, ""));
      return true;
    } catch {
      return false;
    }
  }

  /** Ends the open block, and drops the bits that make no byte. */
  close(): void {
    this.#decode(this.#waiting.length - (this.length % 4 === 1 ? 1 : 0));
    this.size += Math.floor(this.length * 3 / 4);
    this.length = 0;
    this.head = this.#waiting = "";
  }

  /** The bytes since the last call. */
  take(): Bytes {
    this.#decode(this.#waiting.length & ~3);
    const pieces = this.#output.splice(0);
    return pieces.length === 1 ? pieces[0] : concat(pieces);
  }

  #decode(digits: number): void {
    if (digits > 0) this.#output.push(Uint8Array.fromBase64(this.#waiting.slice(0, digits)));
    this.#waiting = this.#waiting.slice(digits);
  }
}

function standard(digits: string): string {
  return /[-_.,]/.test(digits) ? digits.replace(/[-.]/g, "+").replace(/[_,]/g, "/") : digits;
}

/** Whether an encoder could end a block of `length` digits with `last`: its spare bits are 0. */
export function endsCleanly(length: number, last: string): boolean {
  return length % 4 !== 1 && valueOf(last) % [1, 0, 16, 4][length % 4] === 0;
}
