import type { InputOutput, PluginContext } from "../../../core/mod.ts";

/** Sends input to other programs through the driver's output, which is opened on first use. */
export class Output {
  #devices: PluginContext["devices"];
  #opened: InputOutput | undefined;

  constructor(devices: PluginContext["devices"]) {
    this.#devices = devices;
  }

  /** Returns the driver's output. If it cannot be opened, throws an error that names the fix. */
  open(): InputOutput {
    this.#opened ??= this.#devices.openOutput();
    return this.#opened;
  }

  /** The driver's output, or undefined if it cannot be opened. */
  get driver(): InputOutput | undefined {
    try {
      return this.open();
    } catch {
      return undefined;
    }
  }

  /** Presses or releases a key. A release never opens the output, because no key can be down. */
  sendKey(code: string, down: boolean): void {
    const output = down ? this.open() : this.#opened;
    output?.key(code, down);
  }
}
