import { quote } from "../../../core/mod.ts";
import { parseInput, type Step, stepId } from "./parse_input.ts";

/** What a clash depends on. */
type Binding =
  & { input: string; action: string }
  & Partial<Record<"on" | "device" | "layer" | "app" | "held", string>>;

/** Takes bindings one by one, and tells of each whether it clashes with an earlier one. */
export class Conflicts {
  #triggers = new Map<string, Binding>();
  #wholes = new Map<string, Binding>();
  #prefixes = new Map<string, Binding>();

  /** Gives the clash and its fix, or else remembers the binding. */
  add(binding: Binding, steps: readonly Step[]): string | undefined {
    const { input, action, on = "press", device = "", layer = "", app = "", held = "" } = binding;
    const ids = steps.map(stepId);
    const scope = [device, layer, app.toLowerCase(), held && stepId(parseInput(held)[0])];
    const prefixes = ids.map((_, last) => [...scope, ...ids.slice(0, last + 1)].join("\n"));
    const whole = prefixes.pop()!;
    const clash = (other: Binding, how: string): string =>
      `${quote(input)} conflicts with the binding of ${quote(other.input)} to ` +
      `${quote(other.action)}: ${how}. Change one, or give it a device, layer or app of its own.`;

    const same = this.#triggers.get(`${on}\n${whole}`);
    if (same && same.action !== action) return clash(same, "they are the same input");
    const nested = this.#prefixes.get(whole) ??
      prefixes.map((prefix) => this.#wholes.get(prefix)).find(Boolean);
    if (nested) return clash(nested, "one is the start of the other");

    this.#triggers.set(`${on}\n${whole}`, binding);
    this.#wholes.set(whole, binding);
    for (const prefix of prefixes) this.#prefixes.set(prefix, binding);
  }
}
