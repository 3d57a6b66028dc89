import type { Keymap } from "./keymap.ts";
import type { Layers } from "./layers.ts";
import { Matcher } from "./matcher.ts";
import { heldBits } from "./modifiers.ts";
import type { Outlets } from "./pass_through.ts";
import type { Input, Stroke, Timing } from "./types.ts";

/** The most presses and releases that wait behind an undecided key or a text. More go ahead. */
export const MAX_WAITING_INPUTS = 1024;

/**
 * Turns timed input into presses and releases, and keeps its order. It has no clock: every call is
 * told the time, and the caller calls `advance` at `deadline` and when the keyboard is free again.
 */
export class Engine {
  #matcher: Matcher;
  #outlets: Outlets;
  #debounce: Map<string, number>;
  #waiting: Input[] = [];
  /** A release that a press of the same key would undo, as a bounce. */
  #bouncing: { input: Input; until: number } | undefined;
  #draining = false;

  constructor(keymap: Keymap, layers: Layers, timing: Timing, outlets: Outlets) {
    this.#matcher = new Matcher(keymap, layers, timing, outlets);
    this.#outlets = outlets;
    this.#debounce = new Map(Object.entries(timing.debounce));
  }

  /** The names of the focused application, in lowercase. */
  set apps(names: readonly string[]) {
    this.#matcher.apps = names;
  }

  /** The text of the scan whose inputs are being given, for the actions that they fire. */
  set scanned(text: string | undefined) {
    this.#matcher.scanned = text;
  }

  /** When `advance` next has work; `Infinity` if never. */
  get deadline(): number {
    if (this.#outlets.keyboard.busy) return Infinity;
    return Math.min(this.#matcher.deadline, this.#bouncing?.until ?? Infinity);
  }

  /** Takes other bindings and times, for the keys to come. */
  retune(keymap: Keymap, timing: Timing): void {
    this.#matcher.retune(keymap, timing);
    this.#debounce = new Map(Object.entries(timing.debounce));
  }

  /** Decides whatever was waiting for `now` or earlier, in order. */
  advance(now: number): void {
    this.#drain();
    for (let time = this.deadline; time <= now; time = this.deadline) {
      if (time === this.#bouncing?.until) this.#stopBouncing();
      else this.#matcher.advance(time);
      this.#drain();
    }
  }

  /** A key went down. With `passes`, it is passed on unless a binding wants it. */
  down(code: string, device: string, now: number, passes = false): void {
    const input = { code, device, time: now, down: true, passes };
    this.advance(now);
    if (this.#bouncing && isSameKey(this.#bouncing.input, input)) this.#bouncing = undefined;
    else {
      this.#stopBouncing();
      this.#waiting.push(input);
      this.#drain();
    }
  }

  /** A key came up. */
  up(code: string, device: string, now: number): void {
    const input = { code, device, time: now, down: false, passes: false };
    const bounceMs = this.#debounce.get(device);
    this.advance(now);
    this.#stopBouncing();
    if (bounceMs) this.#bouncing = { input, until: now + bounceMs };
    else this.#waiting.push(input);
    this.advance(now);
  }

  /** A held key repeats. */
  repeat(code: string, device: string, now: number): void {
    this.advance(now);
    if (this.#waiting.length === 0) this.#matcher.repeat(code, device);
  }

  /**
   * An input that cannot be held, such as motion. Tells whether a binding took it. An amount of 0,
   * as of a fraction of a wheel's notch, fires nothing.
   */
  tap(code: string, device: string, amount: number, now: number): boolean {
    this.advance(now);
    // A hand that rests on a mouse or a stick must not decide anything.
    if (/^(Move|Axis:)/.test(code)) return this.#matcher.tap(code, device, amount);
    const { strokes } = this.#matcher;
    for (let stroke; (stroke = strokes.patient); this.#drain()) strokes.decide(stroke, "hold");
    strokes.interrupt(code, device);
    return this.#matcher.tap(code, device, amount);
  }

  /** Releases all that the keys of one device hold, or of all, and drops what is undecided. */
  releaseAll(device?: string): void {
    const stays = (input: Input): boolean => device !== undefined && input.device !== device;
    this.#waiting = this.#waiting.filter(stays);
    if (this.#bouncing && !stays(this.#bouncing.input)) this.#bouncing = undefined;
    this.#matcher.releaseAll(device);
    this.#outlets.oneShots.use();
    this.#drain();
  }

  #stopBouncing(): void {
    if (this.#bouncing) this.#waiting.push(this.#bouncing.input);
    this.#bouncing = undefined;
  }

  #drain(): void {
    if (this.#draining || this.#waiting.length === 0) return;
    this.#draining = true;
    try {
      while (this.#waiting.length > 0 && this.#step());
    } finally {
      this.#draining = false;
    }
  }

  /** Takes the first input that waits, or decides what it waits for. False if it must wait on. */
  #step(): boolean {
    const matcher = this.#matcher;
    const [first] = this.#waiting;
    const isFull = this.#waiting.length > MAX_WAITING_INPUTS;
    if (this.#outlets.keyboard.busy && !isFull) return false;
    if (matcher.deadline <= first.time) return matcher.advance(matcher.deadline), true;

    const stroke = first.down && matcher.strokes.patient;
    if (stroke) {
      const kind = isFull ? "press" : this.#judge(stroke);
      if (kind) matcher.strokes.decide(stroke, kind);
      else this.#releaseEarlierKeys();
      return kind !== undefined;
    }
    this.#waiting.shift();
    if (!first.down) matcher.up(first);
    else if (!matcher.down(first)) this.#waiting.unshift(first);
    return true;
  }

  /** What the input that waits makes of `stroke`, if it tells. */
  #judge(stroke: Stroke): "press" | "hold" | undefined {
    const deadline = this.#matcher.strokes.deadlineOf(stroke);
    for (const [index, input] of this.#waiting.entries()) {
      if (input.time >= deadline) return "hold";
      if (input.down) continue;
      if (stroke.keys.some((key) => isSameKey(key, input))) return "press";
      if (input.time < stroke.nestsFrom || heldBits(input.code)) continue;
      if (this.#waitsBefore(input, index)) return "hold";
    }
  }

  /** A key that was typed already would begin to repeat if its release waited. */
  #releaseEarlierKeys(): void {
    this.#waiting = this.#waiting.filter((input, index) => {
      if (input.down || heldBits(input.code) || this.#waitsBefore(input, index)) return true;
      return !this.#matcher.isPassed(input) || void this.#matcher.up(input);
    });
  }

  #waitsBefore(input: Input, index: number): boolean {
    return this.#waiting.findIndex((other) => isSameKey(other, input)) < index;
  }
}

function isSameKey(a: Pick<Input, "code" | "device">, b: Input): boolean {
  return a.code === b.code && a.device === b.device;
}
