import { isModifier } from "../bindings/key_names.ts";
import { MAX_STEP_KEYS } from "../bindings/parse_input.ts";

/** How long a tap of Num Lock waits for a digit. Some numpads tap it before and after every one. */
const NUM_LOCK_MS = 400;

/** Collects the keys that someone holds together to show what they want bound. */
export class Combination {
  #codes = new Set<string>();

  /** A key went down. */
  add(code: string): void {
    if (this.#codes.size < MAX_STEP_KEYS) this.#codes.add(code);
    if (this.#codes.values().some((key) => key.startsWith("Numpad"))) this.#codes.delete("NumLock");
  }

  /** How long after the release of one of its keys it is complete, if it still has that key. */
  get graceMs(): number {
    return this.#codes.has("NumLock") ? NUM_LOCK_MS : 0;
  }

  /** Whether a key is part of it, so that its release completes it. */
  has(code: string): boolean {
    return this.#codes.has(code);
  }

  /** It as a binding's input. A modifier names its side only when there is no other key. */
  get input(): string {
    const codes = [...this.#codes];
    const keys = codes.filter((code) => !isModifier(code));
    if (keys.length === 0) return codes.join("+");
    const modifiers = codes.filter(isModifier).map((code) => code.replace(/Left|Right/, ""));
    return [...new Set(modifiers), ...keys].join("+");
  }
}

/** The main direction of a motion, as an input's name has it. */
export function directionOf(dx: number, dy: number): string {
  if (Math.abs(dx) > Math.abs(dy)) return dx < 0 ? "Left" : "Right";
  return dy < 0 ? "Up" : "Down";
}
