import { Debouncer } from "./debouncer.ts";
import type { Keymap } from "./keymap.ts";
import type { Layers } from "./layers.ts";
import { Matcher } from "./matcher.ts";
import { heldBits } from "./modifiers.ts";
import type { Outlets } from "./pass_through.ts";
import { type Input, isSameKey, type Stroke, type Timing } from "./types.ts";

/** The most presses and releases that wait behind an undecided key or a text. More go ahead. */
export const MAX_WAITING_INPUTS = 1024;

/**
 * Turns timed input into presses and releases, and keeps its order. It has no clock: every call is
 * told the time, and the caller calls `advance` at `deadline` and when the keyboard is free again.
 */
export class Engine {
  #matcher: Matcher;
  #outlets: Outlets;
  #debouncer = new Debouncer();
  #waiting: Input[] = [];
  #draining = false;

  constructor(keymap: Keymap, layers: Layers, timing: Timing, outlets: Outlets) {
    this.#matcher = new Matcher(keymap, layers, timing, outlets);
    this.#outlets = outlets;
    this.#debouncer.retune(timing.debounce);
  }

  /** The names of the focused application, in lowercase. */
  set apps(names: readonly string[]) {
    this.#matcher.apps = names.toSorted((a, b) => b.length - a.length);
  }

  /** When `advance` next has work; `Infinity` if never. */
  get deadline(): number {
    if (this.#outlets.keyboard.busy) return Infinity;
    return Math.min(this.#matcherDeadline, this.#debouncer.deadline);
  }

  /** Takes other bindings and times, for the keys to come. */
  retune(keymap: Keymap, timing: Timing): void {
    this.#matcher.retune(keymap, timing);
    this.#debouncer.retune(timing.debounce);
  }

  /** Decides whatever was waiting for `now` or earlier, in order. */
  advance(now: number): void {
    this.#takeDebounced(now);
    while (!this.#outlets.keyboard.busy && this.#matcherDeadline <= now) {
      this.#matcher.advance(this.#matcher.deadline);
      this.#drain();
    }
  }

  /** A key went down. With `passes`, it is passed on unless a binding wants it. */
  down(code: string, device: string, now: number, passes = false): void {
    this.#add({ code, device, time: now, down: true, passes });
  }

  /** A key came up. */
  up(code: string, device: string, now: number): void {
    this.#add({ code, device, time: now, down: false, passes: false });
  }

  /** Taps the keys of a scan in turn. The actions that they fire get `text`, however late. */
  scan(codes: readonly string[], device: string, now: number, text: string): void {
    for (const code of codes) {
      for (const down of [true, false]) {
        this.#add({ code, device, time: now, down, passes: false, text });
      }
    }
  }

  /** A held key repeats. */
  repeat(code: string, device: string, now: number): void {
    this.advance(now);
    if (this.#waiting.length === 0) this.#matcher.repeat(code, device);
  }

  /**
   * An input that cannot be held, such as motion. Tells whether a binding took it. An amount of 0,
   * as of a fraction of a wheel's notch, fires nothing. `text` is what a scanner has read.
   */
  tap(code: string, device: string, amount: number, now: number, text?: string): boolean {
    this.advance(now);
    // A hand that rests on a mouse or a stick must not decide anything.
    if (/^(Move|Axis:)/.test(code)) return this.#matcher.tap(code, device, amount);
    const { strokes } = this.#matcher;
    for (let stroke; (stroke = strokes.pendingTapHold); this.#drain()) {
      strokes.decide(stroke, "hold");
    }
    strokes.interrupt(code, device);
    return this.#matcher.tap(code, device, amount, text);
  }

  /** Releases all that the keys of one device hold, or of all, and drops what is undecided. */
  releaseAll(device?: string): void {
    const stays = (input: Input): boolean => device !== undefined && input.device !== device;
    this.#waiting = this.#waiting.filter(stays);
    this.#debouncer.keep(stays);
    this.#matcher.releaseAll(device);
    this.#outlets.oneShots.use();
    this.#takeDebounced(-Infinity);
  }

  /** The matcher's time must not pass an input that it has not seen yet. */
  get #matcherDeadline(): number {
    const { deadline } = this.#matcher;
    return deadline <= this.#debouncer.since ? deadline : Infinity;
  }

  #add(input: Input): void {
    this.advance(input.time);
    this.#debouncer.add(input);
    this.advance(input.time);
  }

  #takeDebounced(now: number): void {
    this.#drain();
    for (let input = this.#debouncer.take(now); input; input = this.#debouncer.take(now)) {
      this.#waiting.push(input);
      this.#drain();
    }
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

    const stroke = first.down && matcher.strokes.pendingTapHold;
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
