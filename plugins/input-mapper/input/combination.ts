import { isModifier } from "../bindings/key_names.ts";
import { MAX_STEP_KEYS } from "../bindings/parse_input.ts";

/**
 * How long to wait for a digit after a tap of Num Lock. Some numpads send a tap of Num Lock before
 * and after every digit, and the user means only the digit.
 */
const NUM_LOCK_WAIT_MS = 400;

/** Collects the keys that the user holds together during a capture. The panel uses it too. */
export class Combination {
  #codes = new Set<string>();

  /** Adds a key that was pressed. */
  add(code: string): void {
    if (this.#codes.size < MAX_STEP_KEYS) this.#codes.add(code);
    const hasNumpadKey = this.#codes.values().some((key) => key.startsWith("Numpad"));
    if (hasNumpadKey) this.#codes.delete("NumLock");
  }

  /**
   * How long to wait after one of the keys is released. If the combination still has that key after
   * the wait, it is complete.
   */
  get releaseWaitMs(): number {
    return this.#codes.has("NumLock") ? NUM_LOCK_WAIT_MS : 0;
  }

  /** Whether a key is part of the combination, so that releasing the key completes it. */
  has(code: string): boolean {
    return this.#codes.has(code);
  }

  /**
   * The combination as a binding's input, such as `Control+KeyJ`. Modifiers keep their side, as in
   * `ControlLeft`, only if there is no other key.
   */
  get input(): string {
    const codes = [...this.#codes];
    const keys = codes.filter((code) => !isModifier(code));
    if (keys.length === 0) return codes.join("+");
    const modifiers = codes.filter(isModifier).map((code) => code.replace(/Left|Right/, ""));
    return [...new Set(modifiers), ...keys].join("+");
  }
}

/** The main direction of a motion, spelled as in the inputs `MoveLeft` and `WheelUp`. */
export function directionOf(dx: number, dy: number): string {
  if (Math.abs(dx) > Math.abs(dy)) return dx < 0 ? "Left" : "Right";
  return dy < 0 ? "Up" : "Down";
}
