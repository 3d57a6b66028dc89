/**
 * The engine turns timed key events into fired actions and passed-through keys. It has no clock
 * and does no I/O, so the service, the simulator and the tests all run the same code.
 *
 * ```text
 * key event → Debouncer → queue → Matcher ─ bound ─→ Resolver → Sink, which fires the action
 *                                    │                  │ a tap with no binding
 *                                    │                  ↓
 *                                    └── unbound ──→ PassThrough → OutputKeyboard → other programs
 * ```
 *
 * 1. The `Debouncer` removes the extra presses of a worn switch.
 * 2. The `Engine` queues key events while a tap-hold key is pending or a text is being typed. The
 *    queue keeps keys in order, and lets a hold rule look at the keys that came next.
 * 3. The `Matcher` tracks the keys that are down, collects them into chords and sequences, and
 *    looks them up in the `Keymap` under the active `Layers`. A match is called a *stroke*.
 * 4. The `Resolver` resolves each stroke as a tap, a hold or a double tap, and fires its action.
 *    hold_rules.ts explains the rules, with examples.
 * 5. `PassThrough` sends the unbound keys of a grabbed device to the `OutputKeyboard`, which gives
 *    each key the right modifiers.
 *
 * Actions run outside the engine, but they share its `Layers`, `OneShots` and `OutputKeyboard`.
 * That is how an action turns on a layer or holds a modifier for the keys that follow.
 *
 * @module
 */

import { Debouncer } from "./debouncer.ts";
import { isPressQueued, resolutionFromQueue } from "./hold_rules.ts";
import type { Keymap } from "./keymap.ts";
import type { Layers } from "./layers.ts";
import { Matcher } from "./matcher.ts";
import { providedBits } from "./modifiers.ts";
import type { EngineOutputs, KeyEvent, Stroke, Timing } from "./types.ts";

/** Above this number of queued events, they stop waiting and a pending tap-hold becomes a tap. */
export const MAX_QUEUED_EVENTS = 1024;

/** Inputs that a hand can cause just by resting on a mouse or a stick. */
const MOTION_INPUT = /^(Move|Axis:)/;

/**
 * The entry point for all input. The caller passes in the current time, and must call `advance`
 * when `deadline` is reached and when the output keyboard stops being busy.
 */
export class Engine {
  #matcher: Matcher;
  #outputs: EngineOutputs;
  #debouncer = new Debouncer();
  /** Debounced events that the matcher has not received yet, oldest first. */
  #queue: KeyEvent[] = [];
  /** Prevents nested processing when an action calls back into the engine. */
  #isProcessing = false;

  constructor(keymap: Keymap, layers: Layers, timing: Timing, outputs: EngineOutputs) {
    this.#matcher = new Matcher(keymap, layers, timing, outputs);
    this.#outputs = outputs;
    this.#debouncer.applyConfig(timing.debounce);
  }

  /** Sets the names of the focused application, which must be in lowercase. */
  set apps(names: readonly string[]) {
    this.#matcher.apps = names.toSorted((a, b) => b.length - a.length);
  }

  /** The time of the next timeout. It is `Infinity` if there is none, or the keyboard is busy. */
  get deadline(): number {
    if (this.#outputs.keyboard.busy) return Infinity;
    return Math.min(this.#matcherDeadline, this.#debouncer.deadline);
  }

  /** Switches to new bindings and timeouts. Keys that have already matched keep their bindings. */
  applyConfig(keymap: Keymap, timing: Timing): void {
    this.#matcher.applyConfig(keymap, timing);
    this.#debouncer.applyConfig(timing.debounce);
  }

  /** Handles the waiting events and every timeout up to `now`, in order. */
  advance(now: number): void {
    this.#processDebounced(now);
    while (!this.#outputs.keyboard.busy && this.#matcherDeadline <= now) {
      this.#matcher.advance(this.#matcher.deadline);
      this.#processQueue();
    }
  }

  /** Handles a key press. If `passThrough` is set, an unbound key is sent to other programs. */
  down(code: string, device: string, now: number, passThrough = false): void {
    this.#addEvent({ code, device, time: now, down: true, passThrough });
  }

  /** Handles a key release. */
  up(code: string, device: string, now: number): void {
    this.#addEvent({ code, device, time: now, down: false, passThrough: false });
  }

  /** Taps each key of a scan. An action that these keys fire gets `text`, even after a wait. */
  scan(codes: readonly string[], device: string, now: number, text: string): void {
    for (const code of codes) {
      this.#addEvent({ code, device, time: now, down: true, passThrough: false, text });
      this.#addEvent({ code, device, time: now, down: false, passThrough: false, text });
    }
  }

  /** Handles the auto-repeat of a held key. Repeats are dropped while other events are queued. */
  repeat(code: string, device: string, now: number): void {
    this.advance(now);
    if (this.#queue.length === 0) this.#matcher.repeat(code, device);
  }

  /**
   * Handles a momentary input, such as a turn of the wheel, and returns whether a binding matched.
   * An amount of 0, as from a fraction of a wheel's notch, can match but fires nothing. `text` is
   * the scanned text, if the input is a scan.
   */
  tap(code: string, device: string, amount: number, now: number, text?: string): boolean {
    this.advance(now);
    // Motion is often accidental, so it must not resolve a pending stroke.
    if (MOTION_INPUT.test(code)) return this.#matcher.tap(code, device, amount);

    // The caller needs an answer now, so this input cannot wait behind a tap-hold key. It resolves
    // that key as a hold. If F acts as Control when held, F and the wheel therefore zoom.
    const { resolver } = this.#matcher;
    for (let stroke = resolver.pendingTapHold; stroke; stroke = resolver.pendingTapHold) {
      resolver.resolve(stroke, "hold");
      this.#processQueue();
    }
    resolver.interrupt(code, device);
    return this.#matcher.tap(code, device, amount, text);
  }

  /** Releases the held keys of `device`, or of every device, and discards their pending input. */
  releaseAll(device?: string): void {
    const isUnaffected = (event: KeyEvent): boolean =>
      device !== undefined && event.device !== device;
    this.#queue = this.#queue.filter(isUnaffected);
    this.#debouncer.retain(isUnaffected);
    this.#matcher.releaseAll(device);
    this.#outputs.oneShots.consume();
    // Events of other devices may have been waiting only for the discarded ones. With the time
    // `-Infinity`, those events move on, but no debounce time ends.
    this.#processDebounced(-Infinity);
  }

  /**
   * The matcher's next timeout. It is suspended while the debouncer has an earlier event, because
   * that event could change the result: a release just before `holdMs` must still be a tap.
   */
  get #matcherDeadline(): number {
    const { deadline } = this.#matcher;
    return deadline <= this.#debouncer.oldestEventTime ? deadline : Infinity;
  }

  /** Handles the timeouts that came before `event`, and then the event itself. */
  #addEvent(event: KeyEvent): void {
    this.advance(event.time);
    this.#debouncer.add(event);
    this.advance(event.time);
  }

  /** Moves the events that are ready at `now` from the debouncer to the queue, and processes it. */
  #processDebounced(now: number): void {
    this.#processQueue();
    for (let event = this.#debouncer.take(now); event; event = this.#debouncer.take(now)) {
      this.#queue.push(event);
      this.#processQueue();
    }
  }

  /** Gives queued events to the matcher until the queue is empty or has to wait. */
  #processQueue(): void {
    if (this.#isProcessing || this.#queue.length === 0) return;
    this.#isProcessing = true;
    try {
      while (this.#queue.length > 0) {
        if (!this.#processNext()) break;
      }
    } finally {
      this.#isProcessing = false;
    }
  }

  /**
   * Handles the first queued event, or else the timeout or tap-hold key that comes before it.
   * Returns false if the queue has to wait.
   */
  #processNext(): boolean {
    const matcher = this.#matcher;
    const [event] = this.#queue;
    const isOverLimit = this.#queue.length > MAX_QUEUED_EVENTS;
    if (this.#outputs.keyboard.busy && !isOverLimit) return false;

    if (matcher.deadline <= event.time) {
      matcher.advance(matcher.deadline);
      return true;
    }
    // Only a press waits for a tap-hold key. A release at the front belongs to an earlier press.
    const tapHold = event.down ? matcher.resolver.pendingTapHold : undefined;
    if (tapHold) return this.#tryToResolve(tapHold, isOverLimit);

    this.#queue.shift();
    if (event.down) {
      const isAccepted = matcher.down(event);
      if (!isAccepted) this.#queue.unshift(event);
    } else {
      matcher.up(event);
    }
    return true;
  }

  /** Resolves a pending tap-hold if the queued events decide it, and returns whether they did. */
  #tryToResolve(tapHold: Stroke, isOverLimit: boolean): boolean {
    const { resolver } = this.#matcher;
    const resolution = isOverLimit
      ? "press"
      : resolutionFromQueue(tapHold, resolver.deadlineOf(tapHold), this.#queue);
    if (!resolution) {
      this.#releaseTypedKeys();
      return false;
    }
    resolver.resolve(tapHold, resolution);
    return true;
  }

  /**
   * Lets the release of a key that was already passed through skip the queue. If the release
   * waited, other programs would see the key as held, and would start to auto-repeat it.
   */
  #releaseTypedKeys(): void {
    this.#queue = this.#queue.filter((event, index) => {
      const isModifier = providedBits(event.code) !== 0;
      if (event.down || isModifier || isPressQueued(this.#queue, index)) return true;
      if (!this.#matcher.isPassedThrough(event)) return true;
      this.#matcher.up(event);
      return false;
    });
  }
}
