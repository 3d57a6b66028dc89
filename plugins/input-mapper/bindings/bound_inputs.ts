import type { Binding } from "../config.ts";
import { ANY } from "../engine/layers.ts";
import { parseInput } from "./parse_input.ts";

/** An index of the devices and inputs that bindings mention, in any layer or application. */
export class BoundInputs {
  #devices = new Set<string>();
  /** The inputs that count on every device. */
  #inputs = new Set<string>();
  /** Each binding's device and steps. */
  #sequences = new Set<string>();

  add({ input, held, device = ANY }: Binding): void {
    const steps = parseInput(input);
    const names = [...device === ANY ? steps : [], ...held ? parseInput(held) : []].flat();
    for (const name of names) this.#inputs.add(name);
    this.#devices.add(device);
    this.#sequences.add(`${device}\n${steps.join(" ")}`);
  }

  /** Whether any binding listens to a device that has these inputs. */
  usesDevice(device: string, inputs: readonly string[]): boolean {
    return this.#devices.has(device) || inputs.some((input) => this.#inputs.has(input));
  }

  /** Whether exactly this sequence of keys is bound for a device. */
  hasSequence(device: string, keys: readonly string[]): boolean {
    return [device, ANY].some((scope) => this.#sequences.has(`${scope}\n${keys.join(" ")}`));
  }
}
