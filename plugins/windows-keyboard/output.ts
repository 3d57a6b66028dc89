import { type InputOutput, Problem, quote } from "../../core/mod.ts";
import { keyInput, mouseInput, textInputs, type WindowsKey } from "./input.ts";
import { KEY_BY_CODE } from "./keys.ts";

/** The fields of a `MOUSEINPUT` for each button. The side buttons differ only in `data`. */
const BUTTONS = new Map([
  ["MouseLeft", { downFlag: 0x2, upFlag: 0x4, data: 0 }],
  ["MouseRight", { downFlag: 0x8, upFlag: 0x10, data: 0 }],
  ["MouseMiddle", { downFlag: 0x20, upFlag: 0x40, data: 0 }],
  ["MouseBack", { downFlag: 0x80, upFlag: 0x100, data: 1 }],
  ["MouseForward", { downFlag: 0x80, upFlag: 0x100, data: 2 }],
]);
const MOUSE_FLAGS = { move: 0x1, wheel: 0x800, horizontalWheel: 0x1000 };
/** The distance of one notch of a mouse wheel. */
const WHEEL_DELTA = 120;

/** The functions of Windows that the output uses. Tests replace them. */
export interface OutputSystem {
  sendInputs(...inputs: DataView[]): void;
  virtualKeyOf(key: WindowsKey): number;
  keysFor: InputOutput["keysFor"];
}

/**
 * Sends keys, text and mouse input to other programs. Each call of `open` creates a "sender".
 * Several senders can be used at once, and a key stays down until the last of them releases it.
 * Disposing the output releases every key.
 */
export class WindowsOutput implements Disposable {
  #system: OutputSystem;
  /** The senders that hold each key, by the key's code. */
  #holders = new Map<string, Set<InputOutput>>();
  /** The key that was pressed last, or undefined if that was a mouse button. */
  #keyToRepeat: string | undefined;

  constructor(system: OutputSystem) {
    this.#system = system;
  }

  /** Creates a sender. Disposing the sender releases the keys that it holds. */
  open(): InputOutput {
    const { sendInputs, keysFor } = this.#system;
    const sender: InputOutput = {
      key: (code, down) => down ? this.#press(code, sender) : this.#release(code, sender),
      character: (character) => sendInputs(...textInputs(character)),
      keysFor,
      move: (dx, dy) => sendInputs(mouseInput(MOUSE_FLAGS.move, 0, dx, dy)),
      wheel(dx, dy): void {
        if (dx) sendInputs(mouseInput(MOUSE_FLAGS.horizontalWheel, dx * WHEEL_DELTA));
        if (dy) sendInputs(mouseInput(MOUSE_FLAGS.wheel, -dy * WHEEL_DELTA));
      },
      [Symbol.dispose]: () => {
        for (const code of this.#heldNewestFirst) this.#release(code, sender);
      },
    };
    return sender;
  }

  /**
   * Repeats the last pressed key if it is still down. Windows does not repeat keys that we send.
   */
  repeat(): void {
    const code = this.#keyToRepeat;
    if (code && this.#holders.has(code)) this.#send(code, true);
  }

  [Symbol.dispose](): void {
    for (const code of this.#heldNewestFirst) this.#send(code, false);
    this.#holders.clear();
  }

  get #heldNewestFirst(): string[] {
    return [...this.#holders.keys()].reverse();
  }

  #press(code: string, sender: InputOutput): void {
    if (!this.#holders.has(code)) this.#send(code, true);
    this.#holders.getOrInsertComputed(code, () => new Set()).add(sender);
    this.#keyToRepeat = KEY_BY_CODE.has(code) ? code : undefined;
  }

  #release(code: string, sender: InputOutput): void {
    const holders = this.#holders.get(code);
    if (!holders?.has(sender)) return;
    holders.delete(sender);
    if (holders.size > 0) return;
    this.#holders.delete(code);
    this.#send(code, false);
  }

  #send(code: string, down: boolean): void {
    const { sendInputs, virtualKeyOf } = this.#system;
    const key = KEY_BY_CODE.get(code);
    if (key) return sendInputs(keyInput(key, down, virtualKeyOf(key)));
    const button = BUTTONS.get(code);
    if (!button) {
      throw new Problem(422, {
        code: "key-not-on-windows",
        cause: `Cannot send ${quote(code)}: Windows has no such key.`,
        fix: "Choose another key.",
      });
    }
    sendInputs(mouseInput(down ? button.downFlag : button.upFlag, button.data));
  }
}
