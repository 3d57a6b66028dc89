/** A token bucket: it allows a burst, and then so many a second. */
export class RateLimit {
  #perSecond: number;
  #burst: number;
  #left: number;
  #filledAt = performance.now();

  constructor({ perSecond, burst }: { perSecond: number; burst: number }) {
    this.#perSecond = perSecond;
    this.#left = this.#burst = burst;
  }

  /** Takes `count` if that many are left, and tells whether they were. */
  take(count = 1): boolean {
    const now = performance.now();
    const earned = (now - this.#filledAt) * this.#perSecond / 1000;
    this.#filledAt = now;
    this.#left = Math.min(this.#burst, this.#left + earned);
    if (this.#left < count) return false;
    this.#left -= count;
    return true;
  }
}
