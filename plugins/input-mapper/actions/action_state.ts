/** How a held action answers polls: `normal` at every poll, `initial` once until released. */
export type ActionBehavior = "normal" | "initial";

/**
 * An action that a game loop polls, so that input can arrive at any time and be read at one.
 * A tap between two polls is never lost.
 *
 * @example
 * ```ts
 * const jump = new ActionState("initial");
 * jump.press();
 * jump.poll(); // 1
 * jump.poll(); // 0, until it is released and pressed again
 * ```
 */
export class ActionState {
  /** How it answers polls while held. */
  readonly behavior: ActionBehavior;
  #held = 0;
  /** The part of `#held` that no poll has reported. */
  #unseen = 0;
  #tapped = 0;

  /** Makes a released action. */
  constructor(behavior: ActionBehavior = "normal") {
    this.behavior = behavior;
  }

  /** Whether it is pressed. Reading this consumes nothing. */
  get held(): boolean {
    return this.#held > 0;
  }

  /** Holds it and adds `amount`. An `initial` action that has reported waits for its release. */
  press(amount: number = 1): void {
    checkAmount(amount);
    if (this.behavior === "initial" && this.#held > this.#unseen) return;
    this.#held += amount;
    this.#unseen += amount;
  }

  /** Lets it go. What no poll has seen yet is kept for the next. */
  release(): void {
    this.#tapped += this.#unseen;
    this.#held = this.#unseen = 0;
  }

  /** Adds `amount` to the next poll alone. A held action stays held. */
  tap(amount: number = 1): void {
    checkAmount(amount);
    this.#tapped += amount;
  }

  /** Releases it and forgets what no poll has seen. */
  reset(): void {
    this.#held = this.#unseen = this.#tapped = 0;
  }

  /** The amount since the last poll, which this consumes; 0 if there is none. */
  poll(): number {
    const amount = this.#tapped + (this.behavior === "normal" ? this.#held : this.#unseen);
    this.#tapped = this.#unseen = 0;
    return amount;
  }
}

function checkAmount(amount: number): void {
  if (Number.isFinite(amount) && amount >= 0) return;
  throw new RangeError(`Cannot press by ${amount}: the amount must be finite and not negative`);
}
