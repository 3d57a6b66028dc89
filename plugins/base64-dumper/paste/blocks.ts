import { valueOf } from "../digits.ts";
import { type Bytes, concat } from "../stage.ts";
import { type Fault, past, type Place } from "./fault.ts";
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
  /** The open block's first and last three runs of digits, each as the fault that it may be. */
  #runs: Fault[] = [];
  #latest!: [digits: string, Place];
  #loneWord: Fault | undefined;
  #waiting = "";
  #output: Bytes[] = [];

  constructor(private onFault: (fault: Fault) => void) {}

  /** Adds `digits` of any alphabet, which stand `apart` from those before or not. */
  push(digits: string, place: Place, apart: boolean): void {
    if (this.length === 0) this.close();
    if (this.length === 0 && this.count++ < MAX_STARTS) this.starts.push(this.size);
    const run = !apart && this.#runs.pop() || { kind: "word", character: "", ...place } as Fault;
    this.#runs.push({ ...run, character: (run.character + digits).slice(0, 99) });
    if (this.#runs.length > 6) this.#runs.splice(3, 1);
    this.#latest = [digits, place];
    this.length += digits.length;
    this.#waiting += digits;
  }

  /** Adds `lines` at once if they hold only digits of one alphabet, and tells whether. */
  pushLines(lines: string): boolean {
    const text = this.#waiting + lines;
    const alphabet = text.includes("-") || text.includes("_") ? "base64url" : "base64";
    const bytes = new Uint8Array(text.length * 3 / 4 | 0);
    try {
      const options = { alphabet, lastChunkHandling: "stop-before-partial" } as const;
      const { read, written } = bytes.setFromBase64(text, options);
      const rest = text.slice(read).replace(/\s/g, "");
      this.length += written / 3 * 4 + rest.length - this.#waiting.length;
      this.#waiting = rest;
      this.#output.push(bytes.subarray(0, written));
      return true;
    } catch {
      return false;
    }
  }

  /** Takes one `=`, and tells whether it may stand here. */
  pad(): boolean {
    if (this.length > 0) this.close("padding");
    if (this.owed === 0) this.endings.add("odd");
    if (this.owed) this.owed--;
    return this.owed !== undefined;
  }

  /** Ends the open block, if there is one. */
  close(by?: "padding" | "quote" | "herald"): void {
    if (this.owed) this.endings.add("odd");
    this.owed = by === "padding" ? -this.length & 3 : undefined;
    if (this.length > 0) this.#check(by === "padding", by === "quote");
    this.#decode(this.#waiting.length - Number(this.length % 4 === 1));
    this.size += Math.floor(this.length * 3 / 4);
    this.heralded = by === "herald" || this.heralded && this.length === 0;
    [this.length, this.#waiting, this.#runs] = [0, "", []];
  }

  /** The bytes since the last call. */
  take(): Bytes {
    this.#decode(this.#waiting.length & ~3);
    return this.#output.length === 1 ? this.#output.pop()! : concat(this.#output.splice(0));
  }

  /** A word may start or end a block only if it fits in, and may not be a value among others. */
  #check(padded: boolean, quoted: boolean): void {
    const [runs, rest, [digits, place]] = [this.#runs, this.length % 4, this.#latest];
    const character = digits.at(-1)!;
    const odd = rest === 0 ? padded : rest === 1 || valueOf(character) % (rest === 2 ? 16 : 4) > 0;
    if (odd || rest > 0) this.endings.add(odd ? "odd" : padded ? "padded" : "unpadded");
    const [first, last] = [runs[0], padded ? undefined : runs.at(-1)]
      .map((run) => run && !this.heralded && isWord(run.character) && run);
    if (runs.length === 1 && last && !quoted) this.#loneWord ??= last;
    const word = (odd || !isWrapped(runs.slice(0, 3))) && first ||
      (odd || !isWrapped(runs.slice(-3))) && last || this.count > 1 && this.#loneWord;
    const dangling: Fault = { kind: "dangling", character, ...past(place, digits.slice(1)) };
    if (word) this.#loneWord = undefined;
    if (word || rest === 1) this.onFault(word || dangling);
  }

  #decode(length: number): void {
    const digits = this.#waiting.slice(0, length).replace(/[-.]/g, "+").replace(/[_,]/g, "/");
    if (digits) this.#output.push(Uint8Array.fromBase64(digits));
    this.#waiting = this.#waiting.slice(length);
  }
}

/** Whether wrapping explains up to three runs in a row. It leaves no lone space in a long line. */
function isWrapped(runs: Fault[]): boolean {
  const [first, second = 0, third] = runs.map((run) => run.character.length);
  if (third) return first === second && third <= first;
  return second <= first && (first < 8 || runs[0].line !== runs[1]?.line);
}
