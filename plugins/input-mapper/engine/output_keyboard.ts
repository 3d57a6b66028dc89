import { MODIFIER_KEYS } from "../bindings/key_names.ts";
import { modifierBits, providedBits } from "./modifiers.ts";

/** Each modifier key with its bit. */
const PRESS_ORDER = MODIFIER_KEYS.map((code) => [code, modifierBits([code])] as const);
const RELEASE_ORDER = PRESS_ORDER.toReversed();
/** The menu keys. Tapping one of them alone opens a menu or an overview on most desktops. */
const MENU_KEY_BITS = modifierBits(["AltLeft", "AltRight", "MetaLeft", "MetaRight"]);
/** The *neutralizers*: keys with no effect of their own, whose press prevents such a menu. */
const NEUTRALIZER_BITS = ["ControlLeft", "ControlRight"].map((code) => modifierBits([code]));

/** The argument for `isUserRelease` when the user has let go of a modifier. */
const USER_RELEASE = true;

/** A modifier that is held, either by a physical key or by an action. */
export interface HeldModifier {
  /** The bits that the modifier provides for matching bindings. */
  readonly providedBits: number;
  /** The bit of the key that is sent to other programs, or 0 if the mapper does not send it. */
  outputBit: number;
  /** The layers that the same action turns on. Their bindings send keys without this modifier. */
  readonly layers: readonly string[];
  /** How many bindings are suppressing the modifier. It is active only while this is 0. */
  suppressCount: number;
}

/** Returns the mask that `modifiers` provide for matching bindings. */
export function bitsForBindings(modifiers: readonly HeldModifier[]): number {
  let bits = 0;
  for (const modifier of modifiers) bits |= modifier.providedBits;
  return bits;
}

/** Returns the mask of the keys that other programs should see for `modifiers`. */
export function bitsForOutput(modifiers: readonly HeldModifier[]): number {
  let bits = 0;
  for (const modifier of modifiers) bits |= modifier.outputBit;
  return bits;
}

/**
 * The keyboard as other programs see it. It solves two problems with modifiers.
 *
 * First, a key may need other modifiers than those that are held. If `alt+j` sends ArrowDown, Alt
 * must be released before the arrow is pressed. Alt returns only when a later key needs it.
 *
 * Second, releasing Alt or Meta directly after pressing it looks like a tap, which opens a menu.
 * Unless the user meant that tap, Control is pressed around the release as a *neutralizer*:
 *
 * ```text
 * input     +Alt  +J                                 -J          +X
 * output    +Alt  +Control -Alt -Control +ArrowDown  -ArrowDown  +Alt +X
 * ```
 */
export class OutputKeyboard {
  /** The held modifiers that are not suppressed. Each change replaces the array. */
  activeModifiers: readonly HeldModifier[] = [];
  /** Set while a text is being typed. The engine queues key events until it is cleared. */
  busy = false;
  #send: (code: string, down: boolean) => void;
  /** All held modifiers, including suppressed ones. */
  #heldModifiers: HeldModifier[] = [];
  /** The bit mask of the modifier keys that other programs currently see as down. */
  #sentBits = 0;
  /** The most recent press while its key is down, with the modifiers that were added for it. */
  #latestPress: { addedBits: number } | undefined;
  /** How many presses are holding each key down. The key comes up when the last is released. */
  #pressCounts = new Map<string, number>();
  /**
   * Whether releasing a menu key now would look like a tap, because no key has been pressed after
   * it. If so, the value says whether the user intends that tap.
   */
  #menuTap: "none" | "intended" | "unintended" = "none";

  constructor(send: (code: string, down: boolean) => void) {
    this.#send = send;
  }

  /** Starts holding the modifier `code`. Bindings see it, but nothing is sent yet. */
  holdModifier(code: string, layers: readonly string[] = []): HeldModifier {
    const modifier = { providedBits: providedBits(code), outputBit: 0, layers, suppressCount: 0 };
    this.#heldModifiers.push(modifier);
    this.activeModifiers = [...this.activeModifiers, modifier];
    return modifier;
  }

  /** Sends a held modifier to other programs, as the key `code`. */
  sendModifier(modifier: HeldModifier, code: string): void {
    const bit = modifierBits([code]);
    const isNewMenuKey = (bit & MENU_KEY_BITS) !== 0 && (bit & this.#sentBits) === 0;
    modifier.outputBit = bit;
    this.syncModifiers();
    if (isNewMenuKey && this.#menuTap !== "none") this.#menuTap = "intended";
  }

  /** Stops holding a modifier, and sends its release unless something else still needs the key. */
  dropModifier(modifier: HeldModifier): void {
    this.#heldModifiers = this.#heldModifiers.filter((other) => other !== modifier);
    this.#updateActiveModifiers();
    this.#releaseUnneededModifiers(USER_RELEASE);
  }

  /** Makes `modifiers` inactive until the returned function is called. */
  suppress(modifiers: readonly HeldModifier[]): () => void {
    for (const modifier of modifiers) modifier.suppressCount++;
    this.#updateActiveModifiers();
    return () => {
      for (const modifier of modifiers) modifier.suppressCount--;
      this.#updateActiveModifiers();
      this.#releaseUnneededModifiers(USER_RELEASE);
    };
  }

  /** Records that the held modifiers were used, so that releasing Alt or Meta opens no menu. */
  markModifierUsed(): void {
    if (this.#menuTap === "intended") this.#menuTap = "unintended";
  }

  /** Presses and releases modifier keys until other programs see exactly the active modifiers. */
  syncModifiers(): void {
    this.#setModifiers(bitsForOutput(this.activeModifiers));
  }

  /** Releases all modifier keys for other programs, and then calls `send`. */
  withoutModifiers(send: () => void): void {
    this.#setModifiers(0);
    send();
  }

  /**
   * Presses `code`, and returns the function that releases it. `heldBits` are the held modifiers
   * that apply to this key. `addedBits` are pressed only for this key, such as the Shift of "A".
   */
  press(code: string, heldBits: number, addedBits = 0): () => void {
    const pressCount = this.#pressCounts.get(code) ?? 0;
    const press = { addedBits };
    this.#latestPress = press;
    try {
      // A key that is already down must come up first, or other programs would see no new press.
      if (pressCount > 0) this.#send(code, false);
      this.#setModifiers(heldBits | addedBits);
      this.#send(code, true);
    } catch (error) {
      this.#latestPress = undefined;
      this.#releaseUnneededModifiers();
      throw error;
    }
    this.#menuTap = "none";
    this.#pressCounts.set(code, pressCount + 1);
    return () => {
      const remaining = this.#pressCounts.get(code)! - 1;
      this.#pressCounts.set(code, remaining);
      if (remaining === 0) this.#send(code, false);
      if (this.#latestPress === press) this.#latestPress = undefined;
      this.#releaseUnneededModifiers();
    };
  }

  #updateActiveModifiers(): void {
    this.activeModifiers = this.#heldModifiers.filter(({ suppressCount }) => suppressCount === 0);
  }

  /** Releases the modifier keys that are neither active nor added for the latest press. */
  #releaseUnneededModifiers(isUserRelease = false): void {
    if (this.#sentBits === 0) return;
    const neededBits = bitsForOutput(this.activeModifiers) | (this.#latestPress?.addedBits ?? 0);
    this.#setModifiers(this.#sentBits & neededBits, isUserRelease);
  }

  /**
   * Presses and releases modifier keys until other programs see `wantedBits`. `isUserRelease` says
   * that the user let go of a modifier, which is the only change that may open a menu.
   */
  #setModifiers(wantedBits: number, isUserRelease = false): void {
    if (wantedBits === this.#sentBits) return;
    const releasedBits = this.#sentBits & ~wantedBits;
    const wouldOpenMenu = (releasedBits & MENU_KEY_BITS) !== 0 && this.#menuTap !== "none";
    const mayOpenMenu = isUserRelease && this.#menuTap === "intended";
    const neutralizerBit = wouldOpenMenu && !mayOpenMenu ? this.#findNeutralizer() : 0;

    // Press the neutralizer, release the unwanted keys, release the neutralizer unless it is
    // wanted, and then press the wanted keys that are not down yet.
    this.#sendModifiers(neutralizerBit, true);
    this.#sendModifiers(releasedBits, false);
    this.#sendModifiers(neutralizerBit & ~wantedBits, false);
    this.#sendModifiers(wantedBits & ~this.#sentBits, true);
  }

  /** Returns the bit of a Control key that is not down, or 0 if both are. */
  #findNeutralizer(): number {
    return NEUTRALIZER_BITS.find((bit) => (bit & this.#sentBits) === 0) ?? 0;
  }

  #sendModifiers(bits: number, down: boolean): void {
    if (bits === 0) return;
    for (const [code, bit] of down ? PRESS_ORDER : RELEASE_ORDER) {
      if ((bits & bit) === 0) continue;
      this.#send(code, down);
      this.#sentBits ^= bit;
      if (down) this.#menuTap = (bit & MENU_KEY_BITS) !== 0 ? "unintended" : "none";
    }
  }
}
