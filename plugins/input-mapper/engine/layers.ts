/** The layer that is on while no other is. */
export const DEFAULT_LAYER = "default";
/** Stands for "in every layer", "on every device" and "in every application". */
export const ANY = "";

/** Which layers are on. */
export class Layers {
  /** Where to look for a binding: the combinations that are on, then `active`, then `ANY`. */
  scopes: readonly string[] = [DEFAULT_LAYER, ANY];
  /** The layers that are on, the latest first. */
  active: string[] = [DEFAULT_LAYER];
  /** Each list of layers that a binding names together, the longest first. */
  #combinations: string[][] = [];
  #reasons: { name: string; latched: boolean }[] = [];
  #onChange: () => void;

  constructor(onChange: () => void = () => {}) {
    this.#onChange = onChange;
  }

  /** Turns a layer on until the returned function is called. */
  hold(name: string): () => void {
    const reason = { name, latched: false };
    this.#set([reason, ...this.#reasons]);
    return () => this.#set(this.#reasons.filter((other) => other !== reason));
  }

  /** Latches a layer, or unlatches it. */
  toggle(name: string): void {
    const others = this.#reasons.filter((reason) => !reason.latched || reason.name !== name);
    this.#set(others.length < this.#reasons.length ? others : [{ name, latched: true }, ...others]);
  }

  /** Latches a layer and unlatches every other. */
  switchTo(name: string): void {
    const held = this.#reasons.filter(({ latched }) => !latched);
    this.#set(name === DEFAULT_LAYER ? held : [{ name, latched: true }, ...held]);
  }

  /** Takes the layers that bindings name, and unlatches every layer but those of `latchable`. */
  retune(named: readonly (string | undefined)[], latchable: ReadonlySet<string>): void {
    this.#combinations = [...new Set(named)].map((name) => name?.split("+") ?? [])
      .filter(({ length }) => length > 1).sort((a, b) => b.length - a.length);
    this.#set(this.#reasons.filter(({ name, latched }) => !latched || latchable.has(name)));
  }

  #set(reasons: { name: string; latched: boolean }[]): void {
    const names = new Set(reasons.map(({ name }) => name));
    this.#reasons = reasons;
    const combined = this.#combinations.filter((parts) => parts.every((part) => names.has(part)));
    this.active = names.size > 0 ? [...names] : [DEFAULT_LAYER];
    this.scopes = [...combined.map((parts) => parts.join("+")), ...this.active, ANY];
    this.#onChange();
  }
}
