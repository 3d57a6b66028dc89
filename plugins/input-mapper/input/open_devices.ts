import type { Device, PluginContext } from "../../../core/mod.ts";
import type { BoundInputs } from "../bindings/bound_inputs.ts";

/** Keeps open those of the devices that open on demand which a binding or a capture needs. */
export class OpenDevices {
  #ctx: PluginContext;
  #bound: BoundInputs | undefined;
  #held = new Map<string, Disposable>();
  #capturing = false;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
    ctx.on("device.added", ({ payload }) => this.#follow(payload));
  }

  /** A capture listens to every device. */
  set capturing(capturing: boolean) {
    this.#capturing = capturing;
    this.#followAll();
  }

  /** Opens and closes devices for the bindings of a new config. */
  followConfig(bound: BoundInputs | undefined): void {
    this.#bound = bound;
    this.#followAll();
  }

  #followAll(): void {
    for (const device of this.#ctx.devices.list()) this.#follow(device);
  }

  #follow({ id, inputs }: Device): void {
    if (!inputs) return;
    if (this.#capturing || this.#bound?.usesDevice(id, inputs)) {
      this.#held.getOrInsertComputed(id, () => this.#ctx.devices.need(id));
    } else {
      this.#held.get(id)?.[Symbol.dispose]();
      this.#held.delete(id);
    }
  }
}
