/** A token bucket, which allows a burst and then a steady number per second. */
export class RateLimit {
  #perSecond: number;
  #burst: number;
  #tokens: number;
  #filledAt = performance.now();

  constructor({ perSecond, burst }: { perSecond: number; burst: number }) {
    this.#perSecond = perSecond;
    this.#burst = burst;
    this.#tokens = burst;
  }

  /** Takes `count` tokens if there are enough, and returns whether there were. */
  take(count = 1): boolean {
    const now = performance.now();
    const earned = (now - this.#filledAt) * this.#perSecond / 1000;
    this.#filledAt = now;
    this.#tokens = Math.min(this.#burst, this.#tokens + earned);
    if (this.#tokens < count) return false;
    this.#tokens -= count;
    return true;
  }
}
