import { after } from "../util/timers.ts";

/** Held together on one keyboard, either chord releases every grab. The second is for numpads. */
export const ESCAPE_CHORDS: readonly (readonly string[])[] = [
  ["Backspace", "Escape", "Enter"],
  ["NumpadDivide", "NumpadMultiply", "NumpadSubtract"],
];

/** How long a key of a grabbed device waits for the rest of an escape chord. */
export const ESCAPE_WAIT_MS = 150;

const CHORD_OF = new Map(ESCAPE_CHORDS.flatMap((chord) => chord.map((code) => [code, chord])));

/** The device whose keys an {@linkcode EscapeFilter} sees first. */
export interface FilteredDevice {
  readonly held: ReadonlySet<string>;
  isGrabbed(): boolean;
  report(code: string, down: boolean): void;
  onChord(): void;
}

/**
 * Finds the escape chords, and keeps those of a grabbed device from being typed. A chord's first
 * key goes through at once, so that typing is not slowed; but Enter, which would submit, waits.
 */
export class EscapeFilter implements Disposable {
  #device: FilteredDevice;
  /** The chords' keys that are down, reported or not. */
  #down = new Set<string>();
  #waiting: string[] = [];
  #timer: Disposable | undefined;

  constructor(device: FilteredDevice) {
    this.#device = device;
  }

  /** A key went down, repeats, or came up. */
  key(code: string, down: boolean): void {
    const chord = CHORD_OF.get(code);
    if (chord && down) return this.#press(code, chord);
    if (chord) this.#down.delete(code);
    this.#flush();
    this.#device.report(code, down);
  }

  /** Forgets the keys that wait. */
  [Symbol.dispose](): void {
    this.#timer?.[Symbol.dispose]();
    this.#waiting = [];
  }

  #press(code: string, chord: readonly string[]): void {
    const device = this.#device;
    if (this.#down.has(code)) return void (device.held.has(code) && device.report(code, true));
    this.#down.add(code);
    const count = chord.filter((key) => this.#down.has(key)).length;

    if (!device.isGrabbed() || count === 1 && code !== "Enter") {
      this.#flush();
      device.report(code, true);
    } else if (count === chord.length) {
      this[Symbol.dispose]();
      for (const held of device.held) device.report(held, false);
    } else {
      this.#waiting.push(code);
      this.#timer?.[Symbol.dispose]();
      // Nobody types Enter while holding Backspace or Escape, so that may wait for a slow hand.
      const patient = count > 1 && this.#waiting.includes("Enter");
      if (!patient) this.#timer = after(ESCAPE_WAIT_MS, () => this.#flush());
    }
    if (count === chord.length) device.onChord();
  }

  #flush(): void {
    const waiting = this.#waiting;
    if (waiting.length === 0) return;
    this[Symbol.dispose]();
    for (const code of waiting) this.#device.report(code, true);
  }
}
