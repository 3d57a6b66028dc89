import type { InputOutput, PluginContext } from "../../../core/mod.ts";

/** The way to other programs, opened when it is first needed. */
export class Output {
  #devices: PluginContext["devices"];
  #port: InputOutput | undefined;

  constructor(devices: PluginContext["devices"]) {
    this.#devices = devices;
  }

  /** The driver's output. Throws the cause and the fix. */
  open(): InputOutput {
    return this.#port ??= this.#devices.openOutput();
  }

  /** The driver's output, if it can be had. */
  get driver(): InputOutput | undefined {
    try {
      return this.open();
    } catch {
      return undefined;
    }
  }

  /** Presses or releases a key. */
  key(code: string, down: boolean): void {
    (down ? this.open() : this.#port)?.key(code, down);
  }
}
