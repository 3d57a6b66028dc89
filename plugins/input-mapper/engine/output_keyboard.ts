import { MODIFIER_KEYS } from "../bindings/key_names.ts";
import { heldBits, neededBits } from "./modifiers.ts";

const BITS = MODIFIER_KEYS.map((code) => [code, neededBits([code])] as const);
const UNBITS = BITS.toReversed();
/** A tap of one of these alone opens a menu or an overview. */
const MENU_BITS = neededBits(["AltLeft", "AltRight", "MetaLeft", "MetaRight"]);
const GUARD_BITS = ["ControlLeft", "ControlRight"].map((code) => neededBits([code]));

/** A modifier that is held, by a finger or by an action. */
export interface HeldModifier {
  /** The bits that it provides to bindings. */
  readonly bits: number;
  /** Its bit for other programs; 0 unless it is ours to send. */
  shown: number;
  /** The layers that its action turns on. Their bindings send their keys without it. */
  readonly layers: readonly string[];
  /** How many bindings have taken it for themselves. */
  muted: number;
}

/** The bits that `holds` provide to bindings. */
export function bitsOf(holds: readonly HeldModifier[]): number {
  let all = 0;
  for (const { bits } of holds) all |= bits;
  return all;
}

/** The modifier keys that `holds` have other programs see. */
export function shownBy(holds: readonly HeldModifier[]): number {
  let all = 0;
  for (const { shown } of holds) all |= shown;
  return all;
}

/**
 * What other programs see. Each key is sent with its own modifiers, and one that had to be lifted
 * for it comes back only when a key needs it.
 */
export class OutputKeyboard {
  /** The modifiers that count now. The list is replaced, never changed. */
  holds: readonly HeldModifier[] = [];
  /** While a text is being typed, input waits. */
  busy = false;
  #send: (code: string, down: boolean) => void;
  #all: HeldModifier[] = [];
  #sent = 0;
  /** The latest key that is down, and the modifiers that were added for it. */
  #latest: { added: number } | undefined;
  #holders = new Map<string, number>();
  /** Whether the last thing sent was a menu key going down, and whether the user means a tap. */
  #lone: "no" | "meant" | "unmeant" = "no";

  constructor(send: (code: string, down: boolean) => void) {
    this.#send = send;
  }

  /** Makes the modifier `code` count in bindings, until `drop`. */
  hold(code: string, layers: readonly string[] = []): HeldModifier {
    const hold = { bits: heldBits(code), shown: 0, layers, muted: 0 };
    this.#all.push(hold);
    this.holds = [...this.holds, hold];
    return hold;
  }

  /** Has other programs see a held modifier. */
  show(hold: HeldModifier, code: string): void {
    const isNew = (this.#sent & neededBits([code])) === 0;
    hold.shown = neededBits([code]);
    this.restore();
    if (isNew && this.#lone !== "no" && hold.shown & MENU_BITS) this.#lone = "meant";
  }

  drop(hold: HeldModifier): void {
    this.#all = this.#all.filter((other) => other !== hold);
    this.#recount();
  }

  /** Keeps `holds` from counting until the returned function is called. */
  mute(holds: readonly HeldModifier[]): () => void {
    for (const hold of holds) hold.muted++;
    this.holds = this.#all.filter(({ muted }) => muted === 0);
    return () => {
      for (const hold of holds) hold.muted--;
      this.#recount();
    };
  }

  /** Notes that the modifiers have served a binding, so that letting go of one is no tap. */
  markModifierUsed(): void {
    if (this.#lone === "meant") this.#lone = "unmeant";
  }

  /** Has other programs see just the modifiers that are held. */
  restore(): void {
    this.#sync(shownBy(this.holds));
  }

  /** Calls `send` while other programs see no modifier. */
  unmodified(send: () => void): void {
    this.#sync(0);
    send();
  }

  /** Presses `code` under the modifier keys `held` and `added`, and gives its release. */
  press(code: string, held: number, added = 0): () => void {
    const holders = this.#holders.get(code) ?? 0;
    const press = this.#latest = { added };
    try {
      if (holders > 0) this.#send(code, false);
      this.#sync(held | added);
      this.#send(code, true);
    } catch (error) {
      this.#latest = undefined;
      this.#settle();
      throw error;
    }
    this.#lone = "no";
    this.#holders.set(code, holders + 1);
    return () => {
      const others = this.#holders.get(code)! - 1;
      this.#holders.set(code, others);
      if (others === 0) this.#send(code, false);
      if (this.#latest === press) this.#latest = undefined;
      this.#settle();
    };
  }

  #recount(): void {
    this.holds = this.#all.filter(({ muted }) => muted === 0);
    this.#settle(true);
  }

  #settle(byUser = false): void {
    if (this.#sent === 0) return;
    this.#sync(this.#sent & (shownBy(this.holds) | (this.#latest?.added ?? 0)), byUser);
  }

  /** Control goes down first, as it keeps the release of a menu key from being a tap. */
  #sync(wanted: number, byUser = false): void {
    if (wanted === this.#sent) return;
    const leaving = this.#sent & ~wanted;
    const isTap = leaving & MENU_BITS && this.#lone !== "no" && !(byUser && this.#lone === "meant");
    const guard = isTap && GUARD_BITS.find((bit) => (bit & this.#sent) === 0) || 0;
    this.#change(guard, true);
    this.#change(leaving, false);
    this.#change(guard & ~wanted, false);
    this.#change(wanted & ~this.#sent, true);
  }

  #change(bits: number, down: boolean): void {
    if (bits === 0) return;
    for (const [code, bit] of down ? BITS : UNBITS) {
      if ((bits & bit) === 0) continue;
      this.#send(code, down);
      this.#sent ^= bit;
      if (down) this.#lone = bit & MENU_BITS ? "unmeant" : "no";
    }
  }
}
