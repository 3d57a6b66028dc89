/** The source of time for effects. It is real in the service, and fake in a simulation. */
export interface Clock {
  /** The current time in milliseconds. */
  now(): number;
  /** Calls `callback` once after `delayMs`, unless the result is disposed first. */
  after(delayMs: number, callback: () => void): Disposable;
}
