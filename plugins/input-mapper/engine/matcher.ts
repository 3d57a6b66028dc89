import { bitsOf, type OutputKeyboard } from "./output_keyboard.ts";
import type { Keymap, KeymapEntry } from "./keymap.ts";
import { ANY, type Layers } from "./layers.ts";
import { heldBits } from "./modifiers.ts";
import { type Outlets, PassThrough } from "./pass_through.ts";
import { Strokes } from "./strokes.ts";
import type { Input, Key, Timing } from "./types.ts";

/** The most keys that are down at once, over all devices. One more releases the oldest. */
export const MAX_HELD_KEYS = 256;

/** Finds the binding of each key, chord and sequence. Each key remembers what its press went to. */
export class Matcher {
  readonly strokes: Strokes;
  /** The names of the focused application, in lowercase. */
  apps: readonly string[] = [];
  #root: Keymap;
  #layers: Layers;
  #timing: Timing;
  #through: PassThrough;
  #keyboard: OutputKeyboard;
  #held: Key[] = [];
  /** The keys that wait for the rest of a chord. */
  #gathering: Key[] = [];
  /** The device of the last key, if that was a numpad's. */
  #numpad: string | undefined;
  #sequence: { next: Keymap; keys: Key[]; deadline: number } | undefined;

  constructor(keymap: Keymap, layers: Layers, timing: Timing, outlets: Outlets) {
    this.#root = keymap;
    this.#layers = layers;
    this.#timing = { ...timing };
    this.#through = new PassThrough(outlets);
    this.#keyboard = outlets.keyboard;
    this.strokes = new Strokes(outlets, this.#through, this.#timing);
  }

  /** Takes other bindings and times, for the keys to come. */
  retune(keymap: Keymap, timing: Timing): void {
    this.#root = keymap;
    Object.assign(this.#timing, timing);
  }

  /** When `advance` next has work; `Infinity` if never. */
  get deadline(): number {
    const sequence = this.#sequence?.deadline ?? Infinity;
    return Math.min(this.strokes.deadline, this.#chordDeadline, sequence);
  }

  /** Decides whatever was waiting for `now` or earlier, in order. */
  advance(now: number): void {
    for (let time = this.deadline; time <= now; time = this.deadline) {
      if (time === this.strokes.deadline) this.strokes.expire(time);
      else if (time === this.#chordDeadline) this.#settleChord();
      else this.#abandonSequence();
    }
  }

  /** Takes a press, unless the keys before it have turned out to need a decision first. */
  down(input: Input): boolean {
    const { code, device, time } = input;
    if (this.#find(code, device)) return this.repeat(code, device), true;
    if (this.#held.length >= MAX_HELD_KEYS) this.#lift(this.#held[0], time);
    const key = this.#keyOf(input);
    if (code !== "NumLock") this.#numpad = code.startsWith("Numpad") ? device : undefined;
    if (this.#gathering.length > 0 && !this.#chordOf(key, () => true)) this.#settleChord();
    if (this.strokes.pendingTapHold) return false;
    if (!this.#isPadding(key)) this.strokes.interrupt(code, device);
    this.#update(key);
    this.#held.push(key);
    if (heldBits(code)) key.hold = this.#keyboard.hold(code);
    const mayGrow = this.#chordOf(key, (rule) => !this.#partnersOf(rule, canJoin));
    this.#gathering.push(key);
    if (!mayGrow) this.#settleChord();
    return true;
  }

  /** A held key repeats. */
  repeat(code: string, device: string): void {
    const use = this.#find(code, device)?.use;
    if (typeof use === "object") this.strokes.repeat(use);
  }

  /** A key came up. Whatever its press went to is released before this returns. */
  up({ code, device, time }: Input): void {
    const key = this.#find(code, device);
    if (key) this.#lift(key, time);
  }

  /** Whether other programs have that key down. */
  isPassed({ code, device }: Input): boolean {
    return this.#find(code, device)?.use === "passed";
  }

  /** An input that cannot be held. Tells whether a binding took it. */
  tap(code: string, device: string, amount: number, text?: string): boolean {
    const key = this.#keyOf({ code, device, time: 0, down: true, passes: false, text });
    const rule = this.#match(this.#root, key, () => true);
    if (rule && amount > 0) this.strokes.tap(rule, key, rule.outcome.press!, amount);
    return rule !== undefined;
  }

  /** Releases all that the keys of one device hold, or of all, and drops what is undecided. */
  releaseAll(device?: string): void {
    const concerned = (key: Key): boolean => device === undefined || key.device === device;
    this.#gathering = this.#gathering.filter((key) => !concerned(key));
    if (this.#sequence?.keys.some(concerned)) this.#sequence = undefined;
    this.strokes.drop(concerned);
    for (const key of this.#held.filter(concerned)) {
      if (typeof key.use === "object") this.strokes.cancel(key.use);
      if (key.use !== "passed") key.use = "free";
      this.#lift(key, Infinity);
    }
  }

  get #chordDeadline(): number {
    return this.#gathering.length > 0 ? this.#gathering[0].since + this.#timing.chordMs : Infinity;
  }

  /** Some numpads tap Num Lock before and after every digit. That must end no sequence or double. */
  #isPadding({ code, device }: Key): boolean {
    return code === "NumLock" && device === this.#numpad;
  }

  #find(code: string, device: string): Key | undefined {
    return this.#held.find((key) => key.code === code && key.device === device);
  }

  #keyOf({ code, device, time: since, passes, text }: Input): Key {
    const { holds } = this.#keyboard;
    return {
      code,
      device,
      text,
      apps: this.apps,
      scopes: this.#layers.scopes,
      holds,
      modifiers: bitsOf(holds),
      since,
      down: true,
      passes,
      hold: undefined,
      release: undefined,
      use: "gathering",
    };
  }

  /** Gives a key what the keys before it have turned on. */
  #update(key: Key): void {
    key.scopes = this.#layers.scopes;
    key.holds = this.#keyboard.holds;
    if (key.hold) key.holds = key.holds.filter((hold) => hold !== key.hold);
    key.modifiers = bitsOf(key.holds);
  }

  #lift(key: Key, now: number): void {
    if (key.use === "gathering") this.#settleChord();
    key.down = false;
    this.#held.splice(this.#held.indexOf(key), 1);
    try {
      if (typeof key.use === "object") this.strokes.end(key.use, now);
      else key.release?.();
    } finally {
      if (key.hold) this.#keyboard.drop(key.hold);
      key.hold = undefined;
    }
  }

  /** The held keys that make up the rest of a rule's chord, if there are such. */
  #partnersOf({ partners, device }: KeymapEntry, usable: (key: Key) => boolean): Key[] | undefined {
    const keys: Key[] = [];
    for (const code of partners) {
      const key = this.#held.find((key) =>
        key.code === code && (device === ANY || key.device === device) && usable(key)
      );
      if (!key) return;
      keys.push(key);
    }
    return keys;
  }

  /** Whether a chord that `accepts` takes has room for `key` and every key that is gathering. */
  #chordOf(key: Key, accepts: (rule: KeymapEntry) => boolean): boolean {
    const within = (keymap: Keymap | undefined): boolean =>
      !!keymap?.inChord(key.code) &&
      !!keymap.find(key, (rule) =>
        rule.partners.length > 0 &&
        this.#gathering.every(({ code }) => rule.partners.includes(code)) && accepts(rule));
    return within(this.#sequence?.next) || within(this.#root);
  }

  /** Stops waiting: the keys that have gathered act as a chord if they are one, else in turn. */
  #settleChord(): void {
    const keys = this.#gathering;
    const last = keys.at(-1)!;
    const whole = keys.length > 1 && this.#match(this.#sequence?.next ?? this.#root, last, canJoin);
    const partners = whole ? this.#partnersOf(whole, canJoin)! : [];
    this.#gathering = [];
    const [{ scopes }, { holds }] = [this.#layers, this.#keyboard];
    for (const key of keys) {
      if (partners.includes(key)) continue;
      if (keys.length > 1) this.strokes.interrupt(key.code, key.device);
      if (scopes !== this.#layers.scopes || holds !== this.#keyboard.holds) this.#update(key);
      this.#act(key, key === last ? canJoin : isFree);
    }
    for (const key of partners) if (key.use === "gathering") this.#through.press(key);
  }

  #match(keymap: Keymap, key: Key, usable: (key: Key) => boolean): KeymapEntry | undefined {
    return keymap.find(key, (rule) =>
      !!this.#partnersOf(rule, usable) &&
      rule.held.every((code) => this.#held.some((other) => other.code === code)));
  }

  #act(key: Key, usable: (key: Key) => boolean): void {
    let rule = this.#sequence && this.#match(this.#sequence.next, key, usable);
    if (!rule && this.#sequence && this.#isPadding(key)) {
      key.use = "sequence";
      return void this.#sequence.keys.push(key);
    }
    if (!rule && this.#isPadding(key) && this.strokes.putOff(key)) return;
    // A modifier may be on its way to the next step.
    if (!rule && !heldBits(key.code)) this.#abandonSequence();
    const earlier = rule ? this.#sequence!.keys : [];
    if (rule) this.#sequence = undefined;
    rule ??= this.#match(this.#root, key, usable);
    if (!rule) return this.#through.press(key);

    const keys = [...this.#partnersOf(rule, usable)!, key];
    const { next } = rule.outcome;
    if (!next) return this.strokes.begin(rule, keys);
    this.#abandonSequence();
    for (const key of keys) key.use = "sequence";
    const deadline = key.since + this.#timing.sequenceMs;
    this.#sequence = { next, keys: [...earlier, ...keys], deadline };
  }

  /** Gives other programs the keys of a sequence that came to nothing. */
  #abandonSequence(): void {
    if (!this.#sequence) return;
    const { keys } = this.#sequence;
    this.#sequence = undefined;
    for (const key of keys) this.#through.press(key);
  }
}

function isFree({ use }: Key): boolean {
  return use === "free";
}

function canJoin({ use }: Key): boolean {
  return use === "free" || use === "gathering";
}
