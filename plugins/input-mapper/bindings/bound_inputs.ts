import type { Binding } from "../config.ts";
import { ANY } from "../engine/layers.ts";
import { parseInput } from "./parse_input.ts";

/** An index of the devices and inputs that bindings mention, in any layer or application. */
export class BoundInputs {
  #devices = new Set<string>();
  /** The inputs that can come from any device. */
  #anyDeviceInputs = new Set<string>();
  /** An id for each binding's device and steps, such as `pad\nKeyG KeyT`. */
  #sequences = new Set<string>();

  add({ input, held, device = ANY }: Binding): void {
    const steps = parseInput(input);
    // The `held` keys may be on any device, even if the binding is limited to one.
    const heldKeys = held ? parseInput(held).flat() : [];
    const inputs = device === ANY ? steps.flat() : [];
    for (const name of [...inputs, ...heldKeys]) this.#anyDeviceInputs.add(name);
    this.#devices.add(device);
    this.#sequences.add(`${device}\n${steps.join(" ")}`);
  }

  /** Whether any binding can use `device`, given the `inputs` that the device has. */
  usesDevice(device: string, inputs: readonly string[]): boolean {
    return this.#devices.has(device) || inputs.some((input) => this.#anyDeviceInputs.has(input));
  }

  /** Whether exactly this sequence of keys is bound, for `device` or for any device. */
  hasSequence(device: string, keys: readonly string[]): boolean {
    return [device, ANY].some((id) => this.#sequences.has(`${id}\n${keys.join(" ")}`));
  }
}
