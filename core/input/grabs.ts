import { Problem } from "../util/problem.ts";

/** Sends input to the operating system. Disposing it releases the keys that it holds. */
export interface InputOutput extends Disposable {
  /** Presses or releases a key or mouse button. */
  key(code: string, down: boolean): void;
  /** Moves the pointer. */
  move(dx: number, dy: number): void;
  /** Turns the wheel. */
  wheel(dx: number, dy: number): void;
}

interface Wish {
  device: string;
  onEscape?: () => void;
}

/** Joins plugins that want a device to themselves, or want to type, with drivers that can. */
export class Grabs {
  #wishes = new Set<Wish>();
  #drivers = new Map<string, (wanted: boolean) => void>();
  #openOutput: (() => InputOutput) | undefined;

  /** Wishes `device` grabbed, now and after each replug, until disposed or escaped. */
  grab(device: string, onEscape?: () => void): Disposable {
    const wish = { device, onEscape };
    this.#wishes.add(wish);
    this.#tell(device);
    return { [Symbol.dispose]: () => void (this.#wishes.delete(wish) && this.#tell(device)) };
  }

  /** Registers the function with which a driver grabs and releases `device`. */
  offer(device: string, grab: (wanted: boolean) => void): Disposable {
    this.#drivers.set(device, grab);
    if (this.#wanted(device)) grab(true);
    return { [Symbol.dispose]: () => void this.#drivers.delete(device) };
  }

  /** Releases every grab, as an escape chord asks. */
  escape(): void {
    const wishes = [...this.#wishes];
    this.#wishes.clear();
    for (const { device } of wishes) this.#tell(device);
    for (const { onEscape } of wishes) onEscape?.();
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
        throw new Problem(409, "Cannot send keys: that needs Linux and the evdev plugin running.");
      }
      if (opened?.by !== open) opened = { by: open, output: open() };
      return opened.output;
    };
    current();
    return {
      key: (code, down) => (down ? current() : opened!.output).key(code, down),
      move: (dx, dy) => current().move(dx, dy),
      wheel: (dx, dy) => current().wheel(dx, dy),
      [Symbol.dispose]: () => opened!.output[Symbol.dispose](),
    };
  }

  #wanted(device: string): boolean {
    return this.#wishes.values().some((wish) => wish.device === device);
  }

  #tell(device: string): void {
    this.#drivers.get(device)?.(this.#wanted(device));
  }
}
