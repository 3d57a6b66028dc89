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
  /** Those that it does have. */
  existing: readonly string[];
  /** Whether it shows what is meant for those. */
  standsIn: boolean;
}

/** What one layer asks for, by id or bare name. */
export class ClaimValues {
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
  valueFor({ id, name, missing, existing, standsIn }: Addressee): LightValue | undefined {
    const exact = this.#values.get(id);
    if (exact !== undefined || name === undefined) return exact;
    if (missing.length === 0 || missing.includes(name)) return this.#values.get(name);
    if (this.#values.has(name)) {
      const row = this.#rows.get(name);
      const closedUp = row?.names.filter((other) => !missing.includes(other));
      return closedUp
        ? row!.pattern(closedUp.indexOf(name), closedUp.length)
        : this.#values.get(name);
    }
    if (!standsIn) return undefined;
    const values = missing.filter((other) => this.#values.has(other)).map((other) => {
      const row = this.#rows.get(other);
      if (!row) return this.#values.get(other);
      return row.names.some((name) => existing.includes(name)) ? undefined : row.pattern(0, 1);
    });
    return values.find(Boolean) ?? values.find((value) => value !== undefined);
  }
}
