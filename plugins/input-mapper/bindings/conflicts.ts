import { quote } from "../../../core/mod.ts";
import { parseInput, type Step, stepId } from "./parse_input.ts";

/** The fields of a binding that matter here. Importing `Binding` would create a cycle. */
type BindingFields =
  & { input: string; action: string }
  & Partial<Record<"on" | "device" | "layer" | "app" | "held", string>>;

/**
 * Finds conflicts among bindings, which are added one at a time. Only bindings with the same
 * device, layer, application and held keys can conflict. They do so if they give one input two
 * actions, or if one input is the start of the other, as `g` is the start of `g g`.
 */
export class Conflicts {
  /** The bindings, by their input together with their `on` field, such as `press` or `hold`. */
  #bindingsByEvent = new Map<string, BindingFields>();
  /** The bindings, by their input alone. */
  #bindingsByInput = new Map<string, BindingFields>();
  /** The bindings of sequences, by each prefix. `a b c` is stored under both `a` and `a b`. */
  #bindingsByPrefix = new Map<string, BindingFields>();

  /** Adds a binding. If it conflicts with an earlier one, returns an error message instead. */
  add(binding: BindingFields, steps: readonly Step[]): string | undefined {
    const { action, on = "press" } = binding;
    // Every id starts with the conditions, so bindings with different conditions never match.
    const conditions = conditionsId(binding);
    const stepIds = steps.map(stepId);
    const idOfFirstSteps = (count: number): string =>
      [conditions, ...stepIds.slice(0, count)].join("\n");
    const inputId = idOfFirstSteps(steps.length);
    const eventId = `${on}\n${inputId}`;
    const prefixIds: string[] = [];
    for (let count = 1; count < steps.length; count++) prefixIds.push(idOfFirstSteps(count));

    const duplicate = this.#bindingsByEvent.get(eventId);
    if (duplicate && duplicate.action !== action) {
      return describeConflict(binding, duplicate, "they are the same input");
    }
    const longerBinding = this.#bindingsByPrefix.get(inputId);
    const shorterBinding = prefixIds.map((id) => this.#bindingsByInput.get(id)).find(Boolean);
    const overlapping = longerBinding ?? shorterBinding;
    if (overlapping) return describeConflict(binding, overlapping, "one is the start of the other");

    this.#bindingsByEvent.set(eventId, binding);
    this.#bindingsByInput.set(inputId, binding);
    for (const id of prefixIds) this.#bindingsByPrefix.set(id, binding);
    return undefined;
  }
}

/** Returns an id for the device, layer, application and held keys that a binding requires. */
function conditionsId({ device = "", layer = "", app = "", held }: BindingFields): string {
  // `held` is always one step: a single key or chord.
  const heldKeys = held ? parseInput(held)[0] : [];
  return [device, layer, app.toLowerCase(), stepId(heldKeys)].join("\n");
}

function describeConflict(binding: BindingFields, other: BindingFields, reason: string): string {
  return `${quote(binding.input)} conflicts with the binding of ${quote(other.input)} to ` +
    `${quote(other.action)}: ${reason}. Change one, or give it a device, layer or app of its own.`;
}
