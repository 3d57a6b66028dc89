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
  /** Types a character whatever the layout, on a system that can. */
  readonly character?: (character: string) => void;
  /** The keys that type a character in the window that has the focus, on a system that can tell. */
  readonly keysFor?: (character: string) => readonly string[] | undefined;
}

/** Whether a grabbed device's `input` goes on to other programs; with none, what has no name. */
export type PassRule = (input?: string) => boolean;

/** Joins plugins that want a device to themselves, or want to type, with drivers that can. */
export class Grabs {
  #wishes = new DeviceRequests<{ device: string; onEscape?: () => void; passes?: PassRule }>();
  #openOutput: (() => InputOutput) | undefined;

  /** Wishes `device` grabbed, now and after each replug, until disposed or escaped. */
  grab(device: string, onEscape?: () => void, passes?: PassRule): Disposable {
    return this.#wishes.add({ device, onEscape, passes });
  }

  /** Registers the function with which a driver grabs and releases `device`. */
  offer(device: string, grab: (wanted: boolean) => void): Disposable {
    return this.#wishes.offer(device, grab);
  }

  /** Whether one who has grabbed `device` wants that input of it passed on. */
  passes(device: string, input?: string): boolean {
    return this.#wishes.of(device).some(({ passes }) => passes?.(input));
  }

  /** Releases every grab, as an escape chord asks. */
  escape(): void {
    for (const { onEscape } of this.#wishes.clear()) onEscape?.();
  }

  /** Registers a driver's way to send input. What is sent must never come back as events. */
  offerOutput(open: () => InputOutput): Disposable {
    this.#openOutput = open;
    return { [Symbol.dispose]: () => void (this.#openOutput = undefined) };
  }

  /** Opens the output, or throws the cause and the fix. It outlasts a restart of the driver. */
  openOutput(): InputOutput {
    let opened: { by: () => InputOutput; output: InputOutput } | undefined;
    const current = (): InputOutput => {
      const open = this.#openOutput;
      if (!open) {
        throw new Problem(
          409,
          "Cannot send keys: that needs the keyboard driver running, evdev or windows-keyboard.",
        );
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
