import type { State } from "../../core/mod.ts";

/** The maximum number of names that have their own count. */
export const MAX_NAMES = 1000;
/** Further names are counted together under this name. */
export const OTHER = "(other)";

/** Counts how often each name occurs. The counts are stored as one object under one key. */
export class Counts {
  #state: State;
  #key: string;
  #counts: Map<string, { count: number }>;
  #hasUnsavedChanges = false;

  constructor(state: State, key: string) {
    this.#state = state;
    this.#key = key;
    const stored = Object.entries((state.get(key) ?? {}) as Record<string, number>);
    this.#counts = new Map(stored.map(([name, count]) => [name, { count }]));
  }

  add(name: string): void {
    let counter = this.#counts.get(name);
    if (!counter) {
      const isFull = this.#counts.size >= MAX_NAMES;
      counter = this.#counts.getOrInsert(isFull ? OTHER : name, { count: 0 });
    }
    counter.count++;
    this.#hasUnsavedChanges = true;
  }

  save(): void {
    if (this.#hasUnsavedChanges) this.#state.set(this.#key, this);
    this.#hasUnsavedChanges = false;
  }

  clear(): void {
    if (this.#counts.size > 0) this.#state.delete(this.#key);
    this.#counts.clear();
    this.#hasUnsavedChanges = false;
  }

  /** Sorts by name, because the order in which keys first appeared would reveal what was typed. */
  toJSON(): Record<string, number> {
    const names = [...this.#counts.keys()].sort();
    return Object.fromEntries(names.map((name) => [name, this.#counts.get(name)!.count]));
  }
}
