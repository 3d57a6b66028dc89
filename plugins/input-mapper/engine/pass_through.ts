import { typesCharacter } from "../bindings/key_names.ts";
import { type OutputKeyboard, shownBy } from "./output_keyboard.ts";
import { heldBits, neededBits } from "./modifiers.ts";
import type { OneShots } from "./one_shots.ts";
import type { Key, Sink } from "./types.ts";

const SHORTCUT_BITS = neededBits(["Control", "AltLeft", "Meta"]);

/** What the parts of the engine act on. */
export interface Outlets {
  keyboard: OutputKeyboard;
  oneShots: OneShots;
  sink: Sink;
}

/** Hands keys on to other programs, each with the modifiers under which it was pressed. */
export class PassThrough {
  /** The latest key that was part of a text. */
  typed: Key | undefined;
  #outlets: Outlets;

  constructor(outlets: Outlets) {
    this.#outlets = outlets;
  }

  /** Passes on a key that is meant to be, as a tap if it has come up while it was kept waiting. */
  press(key: Key): void {
    const isModifier = heldBits(key.code) !== 0;
    key.use = key.passes ? "passed" : "free";
    try {
      if (key.passes) isModifier ? this.#sendModifier(key) : this.#send(key);
    } catch (error) {
      this.#outlets.sink.failed(error);
    }
    if (isModifier || key.code === "NumLock") return;
    this.noteTyped(key);
    this.#outlets.oneShots.use();
  }

  /** Remembers a key if it types a character. */
  noteTyped(key: Key): void {
    if (typesCharacter(key.code) && (key.modifiers & SHORTCUT_BITS) === 0) this.typed = key;
  }

  #send(key: Key): void {
    const { keyboard } = this.#outlets;
    key.release = keyboard.press(key.code, shownBy(key.holds));
    if (!key.down) key.release();
    if (key.holds !== keyboard.holds) keyboard.restore();
  }

  #sendModifier(key: Key): void {
    const { keyboard } = this.#outlets;
    const hold = key.hold ?? keyboard.hold(key.code);
    if (key.down) key.hold = hold;
    try {
      keyboard.show(hold, key.code);
    } finally {
      if (!key.down) keyboard.drop(hold);
    }
  }
}
