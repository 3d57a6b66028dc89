import type { InputOutput, PluginContext } from "../../core/mod.ts";
import { keysOf } from "./key_names.ts";
import type { Step } from "./parse_input.ts";

/** The way to other programs. A key that several senders hold comes up when the last lets go. */
export class Output {
  #devices: PluginContext["devices"];
  #port: InputOutput | undefined;
  #holders = new Map<string, number>();

  constructor(devices: PluginContext["devices"]) {
    this.#devices = devices;
  }

  /** The driver's output, opened if need be. Throws the cause and the fix. */
  open(): InputOutput {
    return this.#port ??= this.#devices.openOutput();
  }

  /** Presses or releases a key. */
  key(code: string, down: boolean): void {
    const holders = this.#holders.get(code) ?? 0;
    if (down) {
      if (holders === 0) this.open().key(code, true);
      this.#holders.set(code, holders + 1);
    } else if (holders > 1) this.#holders.set(code, holders - 1);
    else if (this.#holders.delete(code)) this.#port?.key(code, false);
  }

  /** Types `steps`, and holds the last until the returned function is called. */
  type(steps: readonly Step[]): () => void {
    const held: string[] = [];
    const release = (): void => {
      while (held.length > 0) this.key(held.pop()!, false);
    };
    try {
      for (const step of steps) {
        release();
        for (const name of step) {
          const [code] = keysOf(name);
          this.key(code, true);
          held.push(code);
        }
      }
    } catch (error) {
      release();
      throw error;
    }
    return release;
  }
}
