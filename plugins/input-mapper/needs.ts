import type { Device, PluginContext } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import { parseInput } from "./parse_input.ts";

/** Keeps open those of the devices that open on demand which a binding or a capture needs. */
export class Needs {
  #ctx: PluginContext<Config>;
  #held = new Map<string, Disposable>();
  #capturing = false;

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
    ctx.on("device.added", ({ payload }) => this.#follow(payload));
  }

  /** A capture listens to every device. */
  set capturing(capturing: boolean) {
    this.#capturing = capturing;
    this.followConfig();
  }

  followConfig(): void {
    for (const device of this.#ctx.devices.list()) this.#follow(device);
  }

  #follow({ id, inputs }: Device): void {
    if (!inputs) return;
    if (this.#capturing || this.#isBound(id, new Set(inputs))) {
      this.#held.getOrInsertComputed(id, () => this.#ctx.devices.need(id));
    } else {
      this.#held.get(id)?.[Symbol.dispose]();
      this.#held.delete(id);
    }
  }

  #isBound(id: string, inputs: ReadonlySet<string>): boolean {
    const { bindings, paused } = this.#ctx.config;
    const has = (keys: string | undefined): boolean =>
      !!keys && parseInput(keys).some((step) => step.some((name) => inputs.has(name)));
    return !paused &&
      bindings.some(({ device, input, held }) =>
        (device ? device === id : has(input)) || has(held)
      );
  }
}
