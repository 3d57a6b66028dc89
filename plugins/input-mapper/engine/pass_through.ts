import { typesCharacter } from "../bindings/key_names.ts";
import { modifierBits, providedBits } from "./modifiers.ts";
import { bitsForOutput } from "./output_keyboard.ts";
import type { EngineOutputs, KeyPress } from "./types.ts";

/** With one of these held, a character key is a shortcut. The right Alt (AltGr) is for typing. */
const SHORTCUT_BITS = modifierBits(["Control", "AltLeft", "Meta"]);

/**
 * Sends unbound keys to other programs, each with the modifiers that were held when it went down.
 * It also tracks when the user last typed a character, which the hold rules need to know.
 */
export class PassThrough {
  #outputs: EngineOutputs;
  #lastTypedKey: KeyPress | undefined;

  constructor(outputs: EngineOutputs) {
    this.#outputs = outputs;
  }

  /**
   * Handles a key press that fires no action. The key is sent only if its `passThrough` is set.
   * If it has already come up while it was pending, it is sent as a tap.
   */
  press(key: KeyPress): void {
    const isModifier = providedBits(key.code) !== 0;
    key.state = key.passThrough ? "passed-through" : "unused";
    if (key.passThrough) {
      try {
        if (isModifier) this.#sendModifier(key);
        else this.#sendKey(key);
      } catch (error) {
        this.#outputs.sink.passThroughFailed(error);
      }
    }
    // Some numpads tap Num Lock before every digit, and that must not use up a one-shot.
    if (isModifier || key.code === "NumLock") return;
    this.recordTyping(key);
    this.#outputs.oneShots.consume();
  }

  /** Records `key` as the last typed key, if it types a character and is not a shortcut. */
  recordTyping(key: KeyPress): void {
    const isShortcut = (key.modifierBits & SHORTCUT_BITS) !== 0;
    if (typesCharacter(key.code) && !isShortcut) this.#lastTypedKey = key;
  }

  /** The time from the last typed key to `key`, or `Infinity` if their devices differ. */
  msSinceTyping({ device, pressedAt }: KeyPress): number {
    const last = this.#lastTypedKey;
    return last?.device === device ? pressedAt - last.pressedAt : Infinity;
  }

  #sendKey(key: KeyPress): void {
    const { keyboard } = this.#outputs;
    key.release = keyboard.press(key.code, bitsForOutput(key.heldModifiers));
    if (!key.down) key.release();
    const haveModifiersChanged = key.heldModifiers !== keyboard.activeModifiers;
    if (haveModifiersChanged) keyboard.syncModifiers();
  }

  #sendModifier(key: KeyPress): void {
    const { keyboard } = this.#outputs;
    const modifier = key.ownModifier ?? keyboard.holdModifier(key.code);
    if (key.down) key.ownModifier = modifier;
    try {
      keyboard.sendModifier(modifier, key.code);
    } finally {
      if (!key.down) keyboard.dropModifier(modifier);
    }
  }
}
