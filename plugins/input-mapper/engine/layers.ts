/** The layer that is on while no other is. */
export const DEFAULT_LAYER = "default";
/** Stands for "in every layer", "on every device" and "in every application". */
export const ANY = "";

/** Which layers are on. */
export class Layers {
  /** Where to look for a binding: the layers that are on, the latest first, and then `ANY`. */
  scopes: readonly string[] = [DEFAULT_LAYER, ANY];
  #reasons: { name: string; latched: boolean }[] = [];
  #onChange: () => void;

  constructor(onChange: () => void = () => {}) {
    this.#onChange = onChange;
  }

  /** The layers that are on, the latest first. */
  get active(): string[] {
    return this.scopes.slice(0, -1);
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

  /** Unlatches every layer but these. */
  keepLatched(names: ReadonlySet<string>): void {
    this.#set(this.#reasons.filter(({ name, latched }) => !latched || names.has(name)));
  }

  #set(reasons: { name: string; latched: boolean }[]): void {
    const names = new Set(reasons.map(({ name }) => name));
    this.#reasons = reasons;
    this.scopes = [...names.size > 0 ? names : [DEFAULT_LAYER], ANY];
    this.#onChange();
  }
}
