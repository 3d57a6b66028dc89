/**
 * Messages are grouped into time windows of this length. MQTT's keep-alive check ends the
 * connection before a delay can last this long.
 */
const WINDOW_MS = 30_000;
/** How fast two clocks may drift apart: one millisecond per second. */
const MAX_CLOCK_DRIFT = 0.001;

interface Window {
  startedAt: number;
  /** The smallest difference between receive time and send time in this window. */
  minOffsetMs: number;
}

/**
 * Estimates how long a sender's messages were delayed, without synchronised clocks.
 *
 * A message's receive time minus its send time is its latency plus the unknown difference between
 * the two clocks. The smallest recent value serves as the baseline. For example, if the values are
 * 5002, 5000 and 5900 ms, the third message was delayed by 900 ms.
 *
 * The baseline covers only the last two windows, so it recovers if the sender's clock has paused.
 */
export class LatencyEstimator {
  #windows: Window[] = [];

  /**
   * Records a message, and returns its latency above the recent minimum. `sentAt` is by the
   * sender's clock, and `receivedAt` by ours.
   */
  measure(sentAt: number, receivedAt: number): number {
    const offsetMs = receivedAt - sentAt;
    const current = this.#windows.at(-1);
    if (current && receivedAt - current.startedAt < WINDOW_MS) {
      current.minOffsetMs = Math.min(current.minOffsetMs, offsetMs);
    } else {
      const next = { startedAt: receivedAt, minOffsetMs: offsetMs };
      this.#windows = current ? [current, next] : [next];
    }

    let baselineMs = Infinity;
    for (const { startedAt, minOffsetMs } of this.#windows) {
      const possibleDriftMs = MAX_CLOCK_DRIFT * (receivedAt - startedAt);
      baselineMs = Math.min(baselineMs, minOffsetMs + possibleDriftMs);
    }
    return Math.max(0, offsetMs - baselineMs);
  }
}
