/** The layer that is on while no other layer is. */
export const DEFAULT_LAYER = "default";
/** The layer, device or application of a binding that is not limited to one. */
export const ANY = "";

/** One reason for a layer to be on. A layer has several if, for example, two keys hold it. */
interface Activation {
  name: string;
  /** Whether the layer was toggled or switched on, and so stays on without a key being held. */
  latched: boolean;
}

/** Tracks which layers are on. */
export class Layers {
  /**
   * The layers in which to look for a binding, in order: combinations such as `nav+symbols` whose
   * layers are all on, then the active layers, then `ANY`. Each change replaces the array.
   */
  searchOrder: readonly string[] = [DEFAULT_LAYER, ANY];
  /** The layers that are on, most recent first. */
  active: string[] = [DEFAULT_LAYER];
  /** The combinations of layers that bindings use, longest first. */
  #combinations: string[][] = [];
  /** Most recent first. */
  #activations: Activation[] = [];
  #onChange: () => void;

  constructor(onChange: () => void = () => {}) {
    this.#onChange = onChange;
  }

  /** Turns a layer on until the returned function is called. */
  hold(name: string): () => void {
    const activation = { name, latched: false };
    this.#update([activation, ...this.#activations]);
    return () => this.#update(this.#activations.filter((other) => other !== activation));
  }

  /** Latches a layer, or unlatches it if it is already latched. */
  toggle(name: string): void {
    const others = this.#activations.filter((other) => !other.latched || other.name !== name);
    const wasLatched = others.length < this.#activations.length;
    this.#update(wasLatched ? others : [{ name, latched: true }, ...others]);
  }

  /** Latches a layer and unlatches all others. Held layers stay on. */
  switchTo(name: string): void {
    const held = this.#activations.filter(({ latched }) => !latched);
    this.#update(name === DEFAULT_LAYER ? held : [{ name, latched: true }, ...held]);
  }

  /**
   * Applies a new config. `bindingLayers` lists the `layer` field of each binding. `latchable`
   * lists the layers that an action can toggle or switch to. All other layers are unlatched.
   */
  applyConfig(
    bindingLayers: readonly (string | undefined)[],
    latchable: ReadonlySet<string>,
  ): void {
    this.#combinations = [...new Set(bindingLayers)]
      .map((layer) => layer?.split("+") ?? [])
      .filter((names) => names.length > 1)
      .sort((a, b) => b.length - a.length);
    this.#update(this.#activations.filter(({ name, latched }) => !latched || latchable.has(name)));
  }

  #update(activations: Activation[]): void {
    const activeNames = new Set(activations.map(({ name }) => name));
    const activeCombinations = this.#combinations
      .filter((names) => names.every((name) => activeNames.has(name)))
      .map((names) => names.join("+"));
    this.#activations = activations;
    this.active = activeNames.size > 0 ? [...activeNames] : [DEFAULT_LAYER];
    this.searchOrder = [...activeCombinations, ...this.active, ANY];
    this.#onChange();
  }
}
