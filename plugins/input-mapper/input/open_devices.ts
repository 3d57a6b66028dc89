import type { Device, PluginContext } from "../../../core/mod.ts";
import type { BoundInputs } from "../bindings/bound_inputs.ts";

/**
 * Some devices, such as gamepads and lid switches, are opened only on demand. This class keeps such
 * a device open while a binding or a capture needs it.
 */
export class OpenDevices {
  #ctx: PluginContext;
  #boundInputs: BoundInputs | undefined;
  /** The requests that keep devices open, by device id. */
  #requests = new Map<string, Disposable>();
  #isCapturing = false;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
    ctx.on("device.added", ({ payload }) => this.#update(payload));
  }

  /** Keeps every device open during a capture, because the input may come from any of them. */
  setCapturing(isCapturing: boolean): void {
    this.#isCapturing = isCapturing;
    this.#updateAll();
  }

  /** Opens and closes devices to suit the bindings of a new config. */
  applyBindings(boundInputs: BoundInputs | undefined): void {
    this.#boundInputs = boundInputs;
    this.#updateAll();
  }

  #updateAll(): void {
    for (const device of this.#ctx.devices.list()) this.#update(device);
  }

  #update({ id, inputs }: Device): void {
    // Only a device that is opened on demand lists its inputs.
    if (!inputs) return;
    if (this.#isCapturing || this.#boundInputs?.usesDevice(id, inputs)) {
      this.#requests.getOrInsertComputed(id, () => this.#ctx.devices.need(id));
    } else {
      this.#requests.get(id)?.[Symbol.dispose]();
      this.#requests.delete(id);
    }
  }
}
