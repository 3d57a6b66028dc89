import type { Keymap, KeymapEntry } from "./keymap.ts";
import { ANY, type Layers } from "./layers.ts";
import { providedBits } from "./modifiers.ts";
import { bitsForBindings, type OutputKeyboard } from "./output_keyboard.ts";
import { PassThrough } from "./pass_through.ts";
import { Resolver } from "./resolver.ts";
import type { EngineOutputs, KeyEvent, KeyPress, Stroke, Timing } from "./types.ts";

/** How many keys can be down at once, over all devices. One more press releases the oldest key. */
export const MAX_HELD_KEYS = 256;

/** A sequence whose first steps have been pressed. A step is one key or chord. */
interface PendingSequence {
  /** The steps that can come next. */
  next: Keymap;
  /** The keys pressed so far. They are passed through if the sequence is not completed. */
  keys: KeyPress[];
  deadline: number;
}

/** Selects the held keys that may serve as the other keys of a chord. */
type KeyFilter = (key: KeyPress) => boolean;

/**
 * Finds the binding for each key, chord and sequence.
 *
 * Every press first joins the *pending chord*. The chord is resolved as soon as no binding could
 * add another key to it, which for most keys is immediately. Otherwise it is resolved when one of
 * its keys comes up, an unrelated key goes down, or `chordMs` has passed. With `j+k` bound:
 *
 * ```text
 * +J +K      the chord j+k
 * +J +X      J, then X
 * +J 50ms    J
 * ```
 *
 * The key or chord is then looked up, first as the next step of the *pending sequence*, and then in
 * the main keymap. It continues a sequence, starts a `Stroke` in the resolver, or passes through.
 *
 * Each press records what it was used for. Its release therefore reaches the same action, even if
 * the layers or the config have changed in between.
 */
export class Matcher {
  readonly resolver: Resolver;
  /** The names of the focused application, in lowercase, longest first. */
  apps: readonly string[] = [];
  #keymap: Keymap;
  #layers: Layers;
  /** Shared with the resolver, and therefore updated in place. */
  #timing: Timing;
  #passThrough: PassThrough;
  #keyboard: OutputKeyboard;
  /** The keys that are down, oldest first. */
  #heldKeys: KeyPress[] = [];
  /** The keys that are waiting for the rest of a chord, oldest first. */
  #pendingChord: KeyPress[] = [];
  #pendingSequence: PendingSequence | undefined;
  /** The device of the last key other than Num Lock, if that key was on a numpad. */
  #numpadDevice: string | undefined;

  constructor(keymap: Keymap, layers: Layers, timing: Timing, outputs: EngineOutputs) {
    this.#keymap = keymap;
    this.#layers = layers;
    this.#timing = { ...timing };
    this.#passThrough = new PassThrough(outputs);
    this.#keyboard = outputs.keyboard;
    this.resolver = new Resolver(outputs, this.#passThrough, this.#timing);
  }

  /** Switches to new bindings and timeouts. Keys that have already matched keep their bindings. */
  applyConfig(keymap: Keymap, timing: Timing): void {
    this.#keymap = keymap;
    Object.assign(this.#timing, timing);
  }

  /** The next timeout of a pending stroke, chord or sequence, or `Infinity` if none is pending. */
  get deadline(): number {
    const sequenceDeadline = this.#pendingSequence?.deadline ?? Infinity;
    return Math.min(this.resolver.deadline, this.#chordDeadline, sequenceDeadline);
  }

  /** Handles every timeout up to `now`, in order. */
  advance(now: number): void {
    for (let time = this.deadline; time <= now; time = this.deadline) {
      if (time === this.resolver.deadline) this.resolver.expire(time);
      else if (time === this.#chordDeadline) this.#resolveChord();
      else this.#abandonSequence();
    }
  }

  /**
   * Handles a key press. Returns false if the press ended a pending chord, and a key of that chord
   * is now a pending tap-hold. The caller must then queue the press and send it again later.
   */
  down(event: KeyEvent): boolean {
    const { code, device, time } = event;
    if (this.#findHeldKey(code, device)) {
      this.repeat(code, device);
      return true;
    }
    if (this.#heldKeys.length >= MAX_HELD_KEYS) this.#releaseKey(this.#heldKeys[0], time);
    const key = this.#createKeyPress(event);
    if (code !== "NumLock") this.#numpadDevice = code.startsWith("Numpad") ? device : undefined;

    // Earlier keys act first, because they may turn on a layer or a modifier for this key.
    if (this.#pendingChord.length > 0 && !this.#fitsChord(key, () => true)) this.#resolveChord();
    if (this.resolver.pendingTapHold) return false;
    if (!this.#isAutomaticNumLock(key)) this.resolver.interrupt(code, device);
    this.#refreshLayersAndModifiers(key);

    this.#heldKeys.push(key);
    if (providedBits(code) !== 0) key.ownModifier = this.#keyboard.holdModifier(code);
    // The chord can grow if it fits a bound chord that is still missing a key.
    const chordCanGrow = this.#fitsChord(key, (entry) => !this.#findChordKeys(entry, isAvailable));
    this.#pendingChord.push(key);
    if (!chordCanGrow) this.#resolveChord();
    return true;
  }

  /** Handles the auto-repeat of a held key. */
  repeat(code: string, device: string): void {
    const state = this.#findHeldKey(code, device)?.state;
    if (isStroke(state)) this.resolver.repeat(state);
  }

  /** Handles a key release. The action or output key that it held is released before returning. */
  up({ code, device, time }: KeyEvent): void {
    const key = this.#findHeldKey(code, device);
    if (key) this.#releaseKey(key, time);
  }

  /** Whether the event's key is down and was passed through to other programs. */
  isPassedThrough({ code, device }: KeyEvent): boolean {
    return this.#findHeldKey(code, device)?.state === "passed-through";
  }

  /** Handles a momentary input, and returns whether a binding matched. */
  tap(code: string, device: string, amount: number, text?: string): boolean {
    const event = { code, device, time: 0, down: true, passThrough: false, text };
    const key = this.#createKeyPress(event);
    const entry = this.#findEntry(this.#keymap, key, () => true);
    if (entry && amount > 0) this.resolver.tapAction(entry, key, entry.actions.press!, amount);
    return entry !== undefined;
  }

  /** Releases the held keys of `device`, or of every device, and discards their pending input. */
  releaseAll(device?: string): void {
    const isAffected = (key: KeyPress): boolean => device === undefined || key.device === device;
    this.#pendingChord = this.#pendingChord.filter((key) => !isAffected(key));
    if (this.#pendingSequence?.keys.some(isAffected)) this.#pendingSequence = undefined;
    this.resolver.discardPending(isAffected);
    for (const key of this.#heldKeys.filter(isAffected)) {
      if (isStroke(key.state)) this.resolver.cancel(key.state);
      if (key.state !== "passed-through") key.state = "unused";
      this.#releaseKey(key, Infinity);
    }
  }

  get #chordDeadline(): number {
    if (this.#pendingChord.length === 0) return Infinity;
    return this.#pendingChord[0].pressedAt + this.#timing.chordMs;
  }

  /**
   * Some numpads tap Num Lock by themselves before and after every digit. Such a tap must not
   * interrupt a sequence or a double tap.
   */
  #isAutomaticNumLock({ code, device }: KeyPress): boolean {
    return code === "NumLock" && device === this.#numpadDevice;
  }

  #findHeldKey(code: string, device: string): KeyPress | undefined {
    return this.#heldKeys.find((key) => key.code === code && key.device === device);
  }

  #createKeyPress({ code, device, time, passThrough, text }: KeyEvent): KeyPress {
    const activeModifiers = this.#keyboard.activeModifiers;
    return {
      code,
      device,
      text,
      apps: this.apps,
      searchOrder: this.#layers.searchOrder,
      heldModifiers: activeModifiers,
      modifierBits: bitsForBindings(activeModifiers),
      pressedAt: time,
      down: true,
      passThrough,
      ownModifier: undefined,
      release: undefined,
      state: "pending-chord",
    };
  }

  /** Updates a key with the layers and modifiers that earlier keys have just turned on. */
  #refreshLayersAndModifiers(key: KeyPress): void {
    key.searchOrder = this.#layers.searchOrder;
    key.heldModifiers = this.#keyboard.activeModifiers;
    if (key.ownModifier) {
      key.heldModifiers = key.heldModifiers.filter((modifier) => modifier !== key.ownModifier);
    }
    key.modifierBits = bitsForBindings(key.heldModifiers);
  }

  #releaseKey(key: KeyPress, now: number): void {
    if (key.state === "pending-chord") this.#resolveChord();
    key.down = false;
    this.#heldKeys.splice(this.#heldKeys.indexOf(key), 1);
    try {
      if (isStroke(key.state)) this.resolver.end(key.state, now);
      else key.release?.();
    } finally {
      if (key.ownModifier) this.#keyboard.dropModifier(key.ownModifier);
      key.ownModifier = undefined;
    }
  }

  /** Returns the held keys that complete the entry's chord, or undefined if any is missing. */
  #findChordKeys(entry: KeymapEntry, canUse: KeyFilter): KeyPress[] | undefined {
    const keys: KeyPress[] = [];
    for (const code of entry.otherChordKeys) {
      const key = this.#heldKeys.find((key) =>
        key.code === code && (entry.device === ANY || key.device === entry.device) && canUse(key)
      );
      if (!key) return undefined;
      keys.push(key);
    }
    return keys;
  }

  /** Whether a bound chord contains `key` and the whole pending chord, and passes `filter`. */
  #fitsChord(key: KeyPress, filter: (entry: KeymapEntry) => boolean): boolean {
    const fitsIn = (keymap: Keymap | undefined): boolean => {
      if (!keymap?.isChordKey(key.code)) return false;
      const chord = keymap.find(key, (entry) =>
        entry.otherChordKeys.length > 0 &&
        this.#pendingChord.every(({ code }) => entry.otherChordKeys.includes(code)) &&
        filter(entry));
      return chord !== undefined;
    };
    return fitsIn(this.#pendingSequence?.next) || fitsIn(this.#keymap);
  }

  /** Ends the pending chord. Keys that form a bound chord act together, and the rest one by one. */
  #resolveChord(): void {
    const keys = this.#pendingChord;
    const lastKey = keys.at(-1)!;
    const keymap = this.#pendingSequence?.next ?? this.#keymap;
    const chord = keys.length > 1 ? this.#findEntry(keymap, lastKey, isAvailable) : undefined;
    // These keys are not dispatched, because the last key is dispatched for the whole chord.
    const otherChordKeys = chord ? this.#findChordKeys(chord, isAvailable)! : [];
    this.#pendingChord = [];

    // Each change replaces these two arrays, so comparing them by identity detects a change.
    const { searchOrder } = this.#layers;
    const activeModifiers = this.#keyboard.activeModifiers;
    for (const key of keys) {
      if (otherChordKeys.includes(key)) continue;
      if (keys.length > 1) this.resolver.interrupt(key.code, key.device);
      const wasChangedByEarlierKey = searchOrder !== this.#layers.searchOrder ||
        activeModifiers !== this.#keyboard.activeModifiers;
      if (wasChangedByEarlierKey) this.#refreshLayersAndModifiers(key);
      this.#dispatch(key, key === lastKey ? isAvailable : isUnused);
    }
    // Keys are left over if the chord stopped matching, as when an earlier key changed the layer.
    for (const key of otherChordKeys) {
      if (key.state === "pending-chord") this.#passThrough.press(key);
    }
  }

  /** Returns the most specific entry for `key` whose other keys are all down. */
  #findEntry(keymap: Keymap, key: KeyPress, canUse: KeyFilter): KeymapEntry | undefined {
    return keymap.find(key, (entry) =>
      this.#findChordKeys(entry, canUse) !== undefined &&
      entry.heldKeys.every((code) => this.#heldKeys.some((held) => held.code === code)));
  }

  /** Uses a key for the pending sequence or for a binding, or else passes it through. */
  #dispatch(key: KeyPress, canUse: KeyFilter): void {
    const sequence = this.#pendingSequence;
    const nextStep = sequence && this.#findEntry(sequence.next, key, canUse);
    if (nextStep) {
      this.#pendingSequence = undefined;
      this.#activate(nextStep, key, canUse, sequence.keys);
      return;
    }

    if (this.#isAutomaticNumLock(key)) {
      if (sequence) {
        key.state = "buffered";
        sequence.keys.push(key);
        return;
      }
      if (this.resolver.deferPassThrough(key)) return;
    }
    // A modifier does not end a sequence, because it may belong to the next step, as in `g ctrl+e`.
    if (providedBits(key.code) === 0) this.#abandonSequence();

    const entry = this.#findEntry(this.#keymap, key, canUse);
    if (entry) this.#activate(entry, key, canUse, []);
    else this.#passThrough.press(key);
  }

  /**
   * Starts a stroke for a matched entry, or waits for the next step if the entry has one.
   * `earlierKeys` are the keys of the sequence's earlier steps.
   */
  #activate(entry: KeymapEntry, key: KeyPress, canUse: KeyFilter, earlierKeys: KeyPress[]): void {
    const keys = [...this.#findChordKeys(entry, canUse)!, key];
    const { next } = entry.actions;
    if (!next) {
      this.resolver.begin(entry, keys);
      return;
    }
    // Another sequence is still pending here if `key` is a modifier.
    this.#abandonSequence();
    for (const stepKey of keys) stepKey.state = "buffered";
    const deadline = key.pressedAt + this.#timing.sequenceMs;
    this.#pendingSequence = { next, keys: [...earlierKeys, ...keys], deadline };
  }

  /** Ends the pending sequence without firing it, and passes its keys through. */
  #abandonSequence(): void {
    if (!this.#pendingSequence) return;
    const { keys } = this.#pendingSequence;
    this.#pendingSequence = undefined;
    for (const key of keys) this.#passThrough.press(key);
  }
}

/** Whether a key's `state` is a stroke, which means that the key has matched a binding. */
function isStroke(state: KeyPress["state"] | undefined): state is Stroke {
  return typeof state === "object";
}

function isUnused({ state }: KeyPress): boolean {
  return state === "unused";
}

/** Whether a held key can still become part of a chord. */
function isAvailable({ state }: KeyPress): boolean {
  return state === "unused" || state === "pending-chord";
}
