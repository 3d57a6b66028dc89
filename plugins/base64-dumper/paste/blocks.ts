import { valueOf } from "../digits.ts";
import { type Bytes, concat } from "../stage.ts";
import { type OnFault, past, type Place } from "./fault.ts";
import { isWord } from "./words.ts";

const MAX_STARTS = 64;

/** Decodes one block of digits after another, and notes whether an encoder could have made it. */
export class Blocks {
  /** How many have begun, where the first start, and how many bytes those that ended hold. */
  count = 0;
  readonly starts: number[] = [];
  size = 0;
  /** How many digits the open block has, or how many `=` the one that padding has ended lacks. */
  length = 0;
  owed: number | undefined;
  heralded = false;
  readonly endings: Set<"padded" | "unpadded" | "odd"> = new Set();
  latest!: { digits: string; place: Place; first: boolean };
  #waiting = "";
  #output: Bytes[] = [];

  constructor(private onFault: OnFault) {}

  push(digits: string, place: Place): void {
    if (this.length === 0) this.close();
    if (this.length === 0 && this.count++ < MAX_STARTS) this.starts.push(this.size);
    this.latest = { digits, place, first: this.length === 0 };
    this.length += digits.length;
    this.#waiting += digits;
  }

  /** Adds the whole groups of `lines` if it has only digits of one alphabet, and gives them. */
  pushLines(lines: string): string {
    // The runtime's decoder is faster than any look at each character, but lets these pass.
    if ([..." \t\f=", "----", "---\n", "---\r"].some((mark) => lines.includes(mark))) return "";
    const [text, waited] = [this.#waiting + lines, this.#waiting.length];
    const alphabet = text.includes("-") || text.includes("_") ? "base64url" : "base64";
    const bytes = new Uint8Array(text.length * 3 / 4 | 0);
    try {
      const options = { alphabet, lastChunkHandling: "stop-before-partial" } as const;
      const { read, written } = bytes.setFromBase64(text, options);
      this.#waiting = text.slice(read, waited);
      this.length += written / 3 * 4 + this.#waiting.length - waited;
      this.#output.push(bytes.subarray(0, written));
      return text.slice(waited, read).trimEnd();
    } catch {
      return "";
    }
  }

  /** Takes one `=`, and tells whether it may stand here. */
  pad(): boolean {
    if (this.length > 0) this.close("padding");
    if (this.owed === 0) this.endings.add("odd");
    if (this.owed) this.owed--;
    return this.owed !== undefined;
  }

  /** Ends the open block, if there is one. An encoder leaves its last digit's spare bits at 0. */
  close(by?: "padding" | "quote" | "herald"): void {
    const [rest, padded] = [this.length % 4, by === "padding"];
    if (this.owed) this.endings.add("odd");
    this.owed = padded ? -rest & 3 : undefined;
    if (rest > 0) {
      const { digits, place } = this.latest;
      const character = digits.at(-1)!;
      const odd = rest === 1 || valueOf(character) % (rest === 2 ? 16 : 4) > 0;
      this.endings.add(odd ? "odd" : padded ? "padded" : "unpadded");
      if (odd && !this.heralded && isWord(digits)) this.onFault("word", digits, place);
      else if (rest === 1) this.onFault("dangling", character, past(place, digits.slice(1)));
    }
    this.#decode(this.#waiting.length - Number(rest === 1));
    this.size += Math.floor(this.length * 3 / 4);
    this.heralded = by === "herald" || this.heralded && this.length === 0;
    [this.length, this.#waiting] = [0, ""];
  }

  /** The bytes since the last call. */
  take(): Bytes {
    this.#decode(this.#waiting.length & ~3);
    return this.#output.length === 1 ? this.#output.pop()! : concat(this.#output.splice(0));
  }

  #decode(length: number): void {
    const digits = this.#waiting.slice(0, length);
    const spellings = (marks: string) => [...marks].filter((mark) => digits.includes(mark)).length;
    if (spellings("+-.") > 1 || spellings("/_,") > 1) this.endings.add("odd");
    const standard = digits.replace(/[-.]/g, "+").replace(/[_,]/g, "/");
    if (digits) this.#output.push(Uint8Array.fromBase64(standard));
    this.#waiting = this.#waiting.slice(length);
  }
}
