import type { LightValue } from "./light.ts";

/** What light number `index` shows in a row of `count`. */
export type RowPattern = (index: number, count: number) => LightValue;

/** A light, as far as a claim's names can tell it from others. */
export interface Addressee {
  id: string;
  /** The bare name that reaches it, if one does. */
  name: string | undefined;
  /** The lights that its device declares and, by the user's word, does not have. */
  missing: readonly string[];
  /** Whether it shows what is meant for those. */
  standsIn: boolean;
}

/** What one layer asks for, by id or bare name. */
export class Claim {
  #values = new Map<string, LightValue>();
  #rows = new Map<string, { names: readonly string[]; pattern: RowPattern }>();

  constructor(readonly owner: string, readonly priority: number) {}

  /** The ids and bare names that it has a value for. */
  get names(): Iterable<string> {
    return this.#values.keys();
  }

  set(name: string, value: LightValue): void {
    this.#values.set(name, value);
    this.#rows.delete(name);
  }

  setRow(names: readonly string[], pattern: RowPattern): void {
    for (const [index, name] of names.entries()) {
      this.#values.set(name, pattern(index, names.length));
      this.#rows.set(name, { names, pattern });
    }
  }

  unset(name: string): boolean {
    return this.#values.delete(name);
  }

  /** What it asks of one light, if anything. */
  valueFor({ id, name, missing, standsIn }: Addressee): LightValue | undefined {
    const exact = this.#values.get(id);
    if (exact !== undefined || name === undefined) return exact;
    if (missing.length === 0 || missing.includes(name)) return this.#values.get(name);
    if (this.#values.has(name)) return this.#closeUp(name, missing);
    if (!standsIn) return undefined;
    const values = missing.map((other) => this.#closeUp(other, missing));
    return values.find(Boolean) ?? values.find((value) => value !== undefined);
  }

  /** The value for `name`, once its row has closed up over the lights that are missing. */
  #closeUp(name: string, missing: readonly string[]): LightValue | undefined {
    const row = this.#values.has(name) && this.#rows.get(name);
    if (!row) return this.#values.get(name);
    const present = row.names.filter((other) => !missing.includes(other));
    if (present.length === 0) return row.pattern(0, 1);
    return present.includes(name) ? row.pattern(present.indexOf(name), present.length) : undefined;
  }
}
