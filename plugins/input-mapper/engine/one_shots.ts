/** How many one-shots can be armed at once. Arming one more releases the oldest. */
const MAX_ARMED = 16;

/** Starts the one-shot timeout, and returns its timer. Returns undefined if there is no timeout. */
type StartTimeout = (onTimeout: () => void) => Disposable | undefined;

/**
 * Keeps a tapped modifier or layer on for the next key. Such a one-shot is *armed* from the release
 * of its own key until the next key has acted or the timeout has passed. A key *acts* when it is
 * passed through or fires an action.
 */
export class OneShots {
  /** The function that releases each armed one-shot, oldest first. */
  #armed: (() => void)[] = [];
  /** Counts the keys that have acted, to tell whether any did while a one-shot key was down. */
  #keyCount = 0;
  #startTimeout: StartTimeout;
  #timer: Disposable | undefined;

  constructor(startTimeout: StartTimeout) {
    this.#startTimeout = startTimeout;
  }

  /**
   * Makes a one-shot of a modifier or layer that has just been turned on. Call the returned
   * function in place of `release` when its key comes up. That arms the one-shot, unless another
   * key has acted in between. In that case the one-shot key was used as a normal modifier, so
   * `release` is called at once.
   */
  wrapRelease(release: () => void): () => void {
    const keyCountAtPress = this.#keyCount;
    return () => {
      if (this.#keyCount === keyCountAtPress) this.#arm(release);
      else release();
    };
  }

  /** Releases the armed one-shots. Call this after any key has acted, except a modifier. */
  consume(): void {
    this.#keyCount++;
    if (this.#armed.length > 0) this.#releaseArmed();
  }

  #arm(release: () => void): void {
    this.#armed.push(release);
    if (this.#armed.length > MAX_ARMED) {
      const releaseOldest = this.#armed.shift()!;
      releaseOldest();
    }
    this.#timer?.[Symbol.dispose]();
    this.#timer = this.#startTimeout(() => this.#releaseArmed());
  }

  #releaseArmed(): void {
    this.#timer?.[Symbol.dispose]();
    const newestFirst = this.#armed.splice(0).reverse();
    for (const release of newestFirst) release();
  }
}
