/** How many points a trend keeps. */
export const TREND_POINTS = 120;

/**
 * The recent history of a tally. Each point is the mean of consecutive values whose weights add up
 * to `span`. For example, it is the mean of 25 key presses, or of 60 seconds of a light's state.
 */
export class Trend {
  /** Oldest first. */
  points: number[] = [];
  // The weight and the weighted sum of the unfinished point
  #weight = 0;
  #sum = 0;

  constructor(readonly span = 1) {}

  /** Adds a value. With a large `weight`, it may fill several points. */
  add(value: number, weight = 1): void {
    // More weight than this would only fill points that are dropped again.
    let remaining = Math.min(weight, this.span * (TREND_POINTS + 1));
    while (this.#weight + remaining >= this.span) {
      const weightToFillPoint = this.span - this.#weight;
      this.points.push((this.#sum + value * weightToFillPoint) / this.span);
      if (this.points.length > TREND_POINTS) this.points.shift();
      remaining -= weightToFillPoint;
      this.#weight = 0;
      this.#sum = 0;
    }
    this.#weight += remaining;
    this.#sum += value * remaining;
  }
}
