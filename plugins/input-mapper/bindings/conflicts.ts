import { quote } from "../../../core/mod.ts";
import { parseInput, type Step, stepId } from "./parse_input.ts";

/** The fields of a binding that matter here. config.ts has the full type, but imports this file. */
type BindingFields =
  & { input: string; action: string }
  & Partial<Record<"on" | "device" | "layer" | "app" | "held", string>>;

/**
 * Finds conflicts among bindings, which are added one at a time. Only bindings with the same
 * device, layer, application and held keys can conflict. They do so if they give one input two
 * actions, or if one input is the start of the other, as `g` is the start of `g g`.
 */
export class Conflicts {
  #byOnAndInput = new Map<string, BindingFields>();
  #byInput = new Map<string, BindingFields>();
  /** Has each sequence under all of its prefixes: `a b c` is under `a` and `a b`. */
  #byPrefix = new Map<string, BindingFields>();

  /** Adds a binding. If it conflicts with an earlier one, returns an error message instead. */
  add(binding: BindingFields, steps: readonly Step[]): string | undefined {
    const { action, on = "press", device = "", layer = "", app = "", held = "" } = binding;
    const conditions = [device, layer, app.toLowerCase(), held && stepId(parseInput(held)[0])];
    const stepIds = steps.map(stepId);
    const prefixIds = stepIds
      .map((_, index) => [...conditions, ...stepIds.slice(0, index + 1)].join("\n"));
    const inputId = prefixIds.pop()!;

    const duplicate = this.#byOnAndInput.get(`${on}\n${inputId}`);
    if (duplicate && duplicate.action !== action) {
      return describeConflict(binding, duplicate, "they are the same input");
    }
    const overlapping = this.#byPrefix.get(inputId) ??
      prefixIds.map((id) => this.#byInput.get(id)).find(Boolean);
    if (overlapping) return describeConflict(binding, overlapping, "one is the start of the other");

    this.#byOnAndInput.set(`${on}\n${inputId}`, binding);
    this.#byInput.set(inputId, binding);
    for (const id of prefixIds) this.#byPrefix.set(id, binding);
    return undefined;
  }
}

function describeConflict(binding: BindingFields, other: BindingFields, reason: string): string {
  return `${quote(binding.input)} conflicts with the binding of ${quote(other.input)} to ` +
    `${quote(other.action)}: ${reason}. Change one, or give it a device, layer or app of its own.`;
}
