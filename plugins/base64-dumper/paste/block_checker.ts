import { type Blocks, endsCleanly } from "./blocks.ts";
import type { Cursor } from "./cursor.ts";
import type { Fault, Place } from "./fault.ts";
import { leadingWordAt, wordAt } from "./names.ts";

/** Passes digits on to the blocks, and checks that an encoder could have written each. */
export class BlockChecker {
  /** How blocks have ended; `odd` is in a way that no encoder would. */
  readonly endings: Set<"padded" | "unpadded" | "odd"> = new Set();
  /** Whether padding has just ended a block. */
  padded = false;
  /** How many more `=` that block needs. */
  owedPadding = 0;
  #cursor: Cursor;
  #blocks: Blocks;
  #onFault: (fault: Fault) => void;
  #lastDigit = "";
  #lastPlace: Place | undefined;
  /** The words that the open block starts and ends with. */
  #words: [first?: Fault, last?: Fault] = [];
  /** How often a space has parted the open block's digits. */
  #spaces = 0;
  /** Whether the latest block began right behind padding, which may then be a slip. */
  #glued = false;

  constructor(cursor: Cursor, blocks: Blocks, onFault: (fault: Fault) => void) {
    this.#cursor = cursor;
    this.#blocks = blocks;
    this.#onFault = onFault;
  }

  /** The word at the cursor if it is surely no part of the block, or "". Others are noted. */
  strayWord(labelled: boolean): string {
    const cursor = this.#cursor;
    const { length } = this.#blocks;
    if (length > 0 && cursor.behind === "text") return "";
    const leading = length === 0 && leadingWordAt(cursor, labelled);
    if (leading) return leading;
    const word = wordAt(cursor);
    const spaced = cursor.behind === "space";
    this.#spaces = length === 0 ? 0 : this.#spaces + Number(spaced);
    if (word && spaced && this.#spaces === 1 && length >= 2 * word.length) return word;
    this.#words[length === 0 ? 0 : 1] = word
      ? { kind: "word", character: word, ...cursor.place() }
      : undefined;
    return "";
  }

  /** Adds the `digits` at the cursor. */
  push(digits: string): void {
    const [cursor, blocks] = [this.#cursor, this.#blocks];
    if (blocks.length === 0) {
      this.#glued = cursor.behind === "text" && this.padded;
      this.end();
    }
    blocks.push(digits);
    this.#lastDigit = digits[digits.length - 1];
    this.#lastPlace = cursor.place(digits.length - 1);
  }

  /** Takes the `=` at the cursor, and tells whether it may stand there. */
  pad(): boolean {
    const { length } = this.#blocks;
    if (length === 0 && !this.padded) return false;
    // Half the padding with digits right behind it is more likely a slip than the end of a block.
    if (length % 4 === 2 && this.#cursor.match(/=[\w+/]/y)) return false;
    if (length > 0) this.end("padding");
    if (this.owedPadding > 0) this.owedPadding--;
    else if (this.#glued) return false;
    else this.endings.add("odd");
    return true;
  }

  /** Ends the open block, if there is one. */
  end(by?: "padding" | "quote" | "separator"): void {
    const { endings } = this;
    const blocks = this.#blocks;
    const rest = blocks.length % 4;
    if (this.owedPadding > 0) endings.add("odd");
    this.padded = by === "padding";
    this.owedPadding = this.padded ? (4 - rest) % 4 : 0;
    if (blocks.length === 0) return;
    const clean = endsCleanly(rest, this.#lastDigit) && !(this.padded && rest === 0);
    if (!clean || rest > 0) endings.add(!clean ? "odd" : this.padded ? "padded" : "unpadded");
    const [first, last] = this.#words.splice(0);
    const listed = by ? by === "separator" : blocks.count > 1;
    const word = !clean || listed && first?.character.length === blocks.length;
    if (word && (first || last)) this.#onFault(first ?? last!);
    else if (rest === 1) {
      this.#onFault({ kind: "dangling", character: this.#lastDigit, ...this.#lastPlace! });
    }
    blocks.close();
  }
}
