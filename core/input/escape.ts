import { after } from "../util/timers.ts";

/** Pressing either chord on one keyboard releases every grab. The second is for numpads. */
export const ESCAPE_CHORDS: readonly (readonly string[])[] = [
  ["Backspace", "Escape", "Enter"],
  ["NumpadDivide", "NumpadMultiply", "NumpadSubtract"],
];

/** How long a key of a grabbed device waits for the rest of an escape chord. */
export const ESCAPE_WAIT_MS = 150;

const CHORD_OF = new Map(ESCAPE_CHORDS.flatMap((chord) => chord.map((code) => [code, chord])));

/** The device whose keys an {@linkcode EscapeFilter} filters. */
export interface FilteredDevice {
  readonly held: ReadonlySet<string>;
  isGrabbed(): boolean;
  report(code: string, down: boolean): void;
  onChord(): void;
}

/**
 * Detects the escape chords, and keeps a grabbed device from typing them.
 *
 * The first key of a chord is reported at once, so that typing is not slowed down. The second is
 * held back briefly in case the third follows. Enter is held back even as the first key, because it
 * could submit a form or a command.
 */
export class EscapeFilter implements Disposable {
  #device: FilteredDevice;
  /** The chord keys that are down, whether they have been reported or not. */
  #down = new Set<string>();
  /** The presses that have not been reported yet. */
  #heldBack: string[] = [];
  #timer: Disposable | undefined;

  constructor(device: FilteredDevice) {
    this.#device = device;
  }

  /** Handles a press, a repeat or a release. */
  key(code: string, down: boolean): void {
    const chord = CHORD_OF.get(code);
    if (chord && down) return this.#press(code, chord);
    if (chord) this.#down.delete(code);
    this.#flush();
    this.#device.report(code, down);
  }

  /** Discards the presses that are held back. */
  [Symbol.dispose](): void {
    this.#timer?.[Symbol.dispose]();
    this.#heldBack = [];
  }

  #press(code: string, chord: readonly string[]): void {
    const device = this.#device;
    if (this.#down.has(code)) {
      // This is a repeat, which is reported only if the press was.
      if (device.held.has(code)) device.report(code, true);
      return;
    }
    this.#down.add(code);
    const count = chord.filter((key) => this.#down.has(key)).length;

    if (!device.isGrabbed() || count === 1 && code !== "Enter") {
      this.#flush();
      device.report(code, true);
    } else if (count === chord.length) {
      this[Symbol.dispose]();
      for (const held of device.held) device.report(held, false);
    } else {
      this.#heldBack.push(code);
      this.#timer?.[Symbol.dispose]();
      // Nobody types Enter while holding Backspace or Escape, so this case needs no timeout, and
      // the user can press the chord slowly.
      const waitsForever = count > 1 && this.#heldBack.includes("Enter");
      if (!waitsForever) this.#timer = after(ESCAPE_WAIT_MS, () => this.#flush());
    }
    if (count === chord.length) device.onChord();
  }

  #flush(): void {
    const waiting = this.#heldBack;
    if (waiting.length === 0) return;
    this[Symbol.dispose]();
    for (const code of waiting) this.#device.report(code, true);
  }
}
