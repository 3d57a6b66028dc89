import type { LightValue } from "./light.ts";

/** Returns the value for light number `index` in a row of `count` lights. */
export type RowPattern = (index: number, count: number) => LightValue;

/** What a claim needs to know about a light to find its value. */
export interface ClaimTarget {
  id: string;
  /** The light's name, such as `scroll`. Undefined if only its id may be used. */
  name: string | undefined;
  /** The names of the lights on the same device that the user has marked as missing. */
  missing: readonly string[];
  /** The names of the other lights on the same device. */
  existing: readonly string[];
  /** Whether this light shows the values of the missing lights. */
  isSubstitute: boolean;
}

/** The values that one claim has set, by light id or name. */
export class ClaimValues {
  #values = new Map<string, LightValue>();
  #rows = new Map<string, { names: readonly string[]; pattern: RowPattern }>();

  constructor(readonly owner: string, readonly priority: number) {}

  /** The ids and names that have a value. */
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

  /** Returns the value for one light, or undefined if the claim does not apply to it. */
  valueFor(target: ClaimTarget): LightValue | undefined {
    const { id, name, missing } = target;
    const exact = this.#values.get(id);
    if (exact !== undefined || name === undefined) return exact;
    if (missing.length === 0 || missing.includes(name)) return this.#values.get(name);
    if (!this.#values.has(name)) {
      return target.isSubstitute ? this.#valueOfMissing(target) : undefined;
    }
    const row = this.#rows.get(name);
    if (!row) return this.#values.get(name);
    // The pattern is played on the lights that exist, with no gaps for the missing ones.
    const shortened = row.names.filter((other) => !missing.includes(other));
    return row.pattern(shortened.indexOf(name), shortened.length);
  }

  /** The value that a substitute shows for the missing lights. A lit value wins over a dark one. */
  #valueOfMissing({ missing, existing }: ClaimTarget): LightValue | undefined {
    const values = missing.filter((name) => this.#values.has(name)).map((name) => {
      const row = this.#rows.get(name);
      if (!row) return this.#values.get(name);
      const isShownElsewhere = row.names.some((other) => existing.includes(other));
      return isShownElsewhere ? undefined : row.pattern(0, 1);
    });
    return values.find(Boolean) ?? values.find((value) => value !== undefined);
  }
}
