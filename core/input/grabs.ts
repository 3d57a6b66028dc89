import { Problem } from "../util/problem.ts";
import { DeviceRequests } from "./device_requests.ts";

/** Sends input to the operating system. Disposing it releases the keys that it holds. */
export interface InputOutput extends Disposable {
  /** Presses or releases a key or mouse button. */
  key(code: string, down: boolean): void;
  /** Moves the pointer. */
  move(dx: number, dy: number): void;
  /** Turns the wheel. */
  wheel(dx: number, dy: number): void;
  /** Types a character regardless of the layout. Only some systems support this. */
  readonly character?: (character: string) => void;
  /**
   * Returns the keys that type a character in the focused window. Only some systems support this.
   */
  readonly keysFor?: (character: string) => readonly string[] | undefined;
}

/**
 * Whether to pass a grabbed device's `input` through to other programs. `input` is undefined for
 * input that has no name.
 */
export type PassRule = (input?: string) => boolean;

/** Connects plugins that grab devices or send keys to the drivers that can do so. */
export class Grabs {
  #requests = new DeviceRequests<{ device: string; onEscape?: () => void; passes?: PassRule }>();
  #openOutput: (() => InputOutput) | undefined;

  /**
   * Grabs `device`, now and after each replug, until disposed or until an escape chord is pressed.
   */
  grab(device: string, onEscape?: () => void, passes?: PassRule): Disposable {
    return this.#requests.add({ device, onEscape, passes });
  }

  /** Registers the function with which a driver grabs and releases `device`. */
  offer(device: string, grab: (wanted: boolean) => void): Disposable {
    return this.#requests.offer(device, grab);
  }

  /** Whether any plugin that has grabbed `device` wants this input passed through. */
  passes(device: string, input?: string): boolean {
    return this.#requests.of(device).some(({ passes }) => passes?.(input));
  }

  /** Releases every grab. Called when an escape chord is pressed. */
  escape(): void {
    for (const { onEscape } of this.#requests.clear()) onEscape?.();
  }

  /** Registers a driver's output. The driver must never report what it sends as input events. */
  offerOutput(open: () => InputOutput): Disposable {
    this.#openOutput = open;
    return {
      [Symbol.dispose]: () => {
        this.#openOutput = undefined;
      },
    };
  }

  /**
   * Opens the output, or throws a `Problem`. If the driver restarts, the output reopens on its next
   * use.
   */
  openOutput(): InputOutput {
    let opened: { by: () => InputOutput; output: InputOutput } | undefined;
    const current = (): InputOutput => {
      const open = this.#openOutput;
      if (!open) {
        throw new Problem(409, {
          code: "no-keyboard-driver",
          cause: "Cannot send keys, because no keyboard driver is running.",
          fix: "Turn on evdev, or windows-keyboard on Windows.",
        });
      }
      if (opened?.by !== open) opened = { by: open, output: open() };
      return opened.output;
    };
    current();
    return {
      key: (code, down) => (down ? current() : opened!.output).key(code, down),
      move: (dx, dy) => current().move(dx, dy),
      wheel: (dx, dy) => current().wheel(dx, dy),
      get character(): InputOutput["character"] {
        return current().character;
      },
      get keysFor(): InputOutput["keysFor"] {
        return current().keysFor;
      },
      [Symbol.dispose]: () => opened!.output[Symbol.dispose](),
    };
  }
}
