import { type InputOutput, Problem, quote } from "../../core/mod.ts";
import { keyInput, mouseInput, textInputs, type WindowsKey } from "./input.ts";
import { KEYS } from "./keys.ts";

/** Each button's flag for a press, which doubles for a release, and its number. */
const BUTTONS = new Map([
  ["MouseLeft", [0x2, 0]],
  ["MouseRight", [0x8, 0]],
  ["MouseMiddle", [0x20, 0]],
  ["MouseBack", [0x80, 1]],
  ["MouseForward", [0x80, 2]],
]);
const MOUSE = { move: 0x1, wheel: 0x800, sideWheel: 0x1000 };
const NOTCH = 120;

/** What an output needs of Windows. */
export interface OutputSystem {
  send(...inputs: DataView[]): void;
  virtualKeyOf(key: WindowsKey): number;
  keysFor: InputOutput["keysFor"];
}

/** The way to other programs. Disposing it releases every key that it holds. */
export class Output implements Disposable {
  #system: OutputSystem;
  /** Who holds each key that is down. */
  #holders = new Map<string, Set<object>>();
  #latest: string | undefined;

  constructor(system: OutputSystem) {
    this.#system = system;
  }

  /** A way for one user to send input. */
  open(): InputOutput {
    const { send, keysFor } = this.#system;
    const user: InputOutput = {
      key: (code, down) => down ? this.#press(code, user) : this.#release(code, user),
      character: (character) => send(...textInputs(character)),
      keysFor,
      move: (dx, dy) => send(mouseInput(MOUSE.move, 0, dx, dy)),
      wheel(dx, dy): void {
        if (dx) send(mouseInput(MOUSE.sideWheel, dx * NOTCH));
        if (dy) send(mouseInput(MOUSE.wheel, -dy * NOTCH));
      },
      [Symbol.dispose]: () => this.#down.forEach((code) => this.#release(code, user)),
    };
    return user;
  }

  /** Repeats the last key that was pressed, if it is still down. Windows repeats no sent key. */
  repeat(): void {
    if (this.#latest && this.#holders.has(this.#latest)) this.#send(this.#latest, true);
  }

  [Symbol.dispose](): void {
    for (const code of this.#down) this.#send(code, false);
    this.#holders.clear();
  }

  get #down(): string[] {
    return [...this.#holders.keys()].reverse();
  }

  #press(code: string, user: object): void {
    if (!this.#holders.has(code)) this.#send(code, true);
    this.#holders.getOrInsertComputed(code, () => new Set()).add(user);
    this.#latest = KEYS.has(code) ? code : undefined;
  }

  #release(code: string, user: object): void {
    const holders = this.#holders.get(code);
    if (!holders?.delete(user) || holders.size > 0) return;
    this.#holders.delete(code);
    this.#send(code, false);
  }

  #send(code: string, down: boolean): void {
    const { send, virtualKeyOf } = this.#system;
    const key = KEYS.get(code);
    if (key) return send(keyInput(key, down, virtualKeyOf(key)));
    const [flag, number] = BUTTONS.get(code) ?? [];
    if (!flag) throw new Problem(422, `Cannot send ${quote(code)}: Windows has no such key.`);
    send(mouseInput(down ? flag : 2 * flag, number));
  }
}
