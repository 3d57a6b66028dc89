/**
 * How a held action is reported. A `normal` action is reported by every poll. An `initial` action
 * is reported once, and not again until it has been released.
 */
export type ActionBehavior = "normal" | "initial";

/**
 * The state of an action that a game loop polls. Input can arrive at any time, and the loop reads
 * it when it is ready. A tap between two polls is never lost.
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
  /** How the action is reported while it is held. */
  readonly behavior: ActionBehavior;
  /** The total amount of the presses since the last release. */
  #held = 0;
  /** The part of `#held` that no poll has reported yet. */
  #unreported = 0;
  /** The amount of the taps and finished presses that no poll has reported yet. */
  #tapped = 0;

  /** Creates an action that is not held. */
  constructor(behavior: ActionBehavior = "normal") {
    this.behavior = behavior;
  }

  /** Whether the action is held. Unlike `poll`, this changes nothing. */
  get held(): boolean {
    return this.#held > 0;
  }

  /**
   * Holds the action and adds `amount`. Once an `initial` action has been reported, it ignores
   * further presses until it is released.
   */
  press(amount: number = 1): void {
    checkAmount(amount);
    if (this.behavior === "initial" && this.#held > this.#unreported) return;
    this.#held += amount;
    this.#unreported += amount;
  }

  /** Releases the action. An amount that has not been reported is kept for the next poll. */
  release(): void {
    this.#tapped += this.#unreported;
    this.#held = 0;
    this.#unreported = 0;
  }

  /** Adds `amount` to the next poll only. A held action stays held. */
  tap(amount: number = 1): void {
    checkAmount(amount);
    this.#tapped += amount;
  }

  /** Releases the action and discards any amount that has not been reported. */
  reset(): void {
    this.#held = 0;
    this.#unreported = 0;
    this.#tapped = 0;
  }

  /** Returns and consumes the amount since the last poll, or 0 if there is none. */
  poll(): number {
    const amount = this.#tapped + (this.behavior === "normal" ? this.#held : this.#unreported);
    this.#tapped = 0;
    this.#unreported = 0;
    return amount;
  }
}

function checkAmount(amount: number): void {
  if (Number.isFinite(amount) && amount >= 0) return;
  throw new RangeError(`Cannot press by ${amount}: the amount must be finite and not negative`);
}
