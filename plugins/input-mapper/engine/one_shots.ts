/** The most one-shots that wait for a key. One more ends the oldest. */
const MAX_ARMED = 16;

/** Modifiers and layers that, when tapped, stay on for the next key. */
export class OneShots {
  #armed: (() => void)[] = [];
  #uses = 0;
  #expire: (callback: () => void) => Disposable | undefined;
  #expiry: Disposable | undefined;

  /** `expire` calls back when those that no key has used are to end. */
  constructor(expire: (callback: () => void) => Disposable | undefined) {
    this.#expire = expire;
  }

  /** Gives a release that is put off until the next key, unless a key has come meanwhile. */
  defer(release: () => void): () => void {
    const uses = this.#uses;
    return () => {
      if (uses !== this.#uses) return release();
      if (this.#armed.push(release) > MAX_ARMED) this.#armed.shift()!();
      this.#expiry?.[Symbol.dispose]();
      this.#expiry = this.#expire(() => this.#end());
    };
  }

  /** A key that is no modifier has acted. */
  use(): void {
    this.#uses++;
    if (this.#armed.length > 0) this.#end();
  }

  #end(): void {
    this.#expiry?.[Symbol.dispose]();
    for (const release of this.#armed.splice(0).reverse()) release();
  }
}
