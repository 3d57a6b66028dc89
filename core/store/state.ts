/**
 * One owner's stored JSON values. When a write returns, it will survive a crash of the service;
 * otherwise it throws.
 */
export interface State {
  /** The value at `key`, or undefined. */
  get(key: string): unknown;
  /** Stores `value` at `key`. */
  set(key: string, value: unknown): void;
  /** Stores several values, all or none. */
  setMany(entries: Iterable<readonly [key: string, value: unknown]>): void;
  /** Removes `key`. */
  delete(key: string): void;
  /** Every key, sorted. */
  keys(): string[];
}
