import { MAX_COUNTED_TYPES, type Stamp } from "./stamp.ts";

/** How many events are remembered, to tell one that is sent again after a lost acknowledgement. */
const REMEMBERED = 256;
/** Longer than a delay can last before keep-alive ends the connection. */
const PERIOD_MS = 30_000;
/** How fast two clocks may drift apart. */
const DRIFT = 0.001;

/** What is known of one run of another node: what it has sent, and how its clock lies to ours. */
export class Sender {
  #seen = new Set<string>();
  #counts = new Map<string, number>();
  /** Whether a type without a count has had no events, which only a report can tell. */
  #hasReported = false;
  /** The quickest message of this period and of the last, so that a clock that stood is forgiven. */
  #periods: { since: number; offset: number }[] = [];

  /** `run` is undefined for a sender that does not stamp its messages. */
  constructor(readonly run: string | undefined) {}

  /** Whether the event `id` has come before. */
  isRepeat(id: string): boolean {
    if (this.#seen.has(id)) return true;
    if (this.#seen.add(id).size > REMEMBERED) this.#seen.delete(this.#seen.values().next().value!);
    return false;
  }

  /** Takes the counts of an event of type `arrived`, or of a report, and gives the gaps by type. */
  gaps(counts: Stamp["counts"], arrived?: string): [type: string, missed: number][] {
    const gaps: [string, number][] = [];
    for (const [type, count] of Object.entries(counts)) {
      if (!this.#counts.has(type) && this.#counts.size >= 2 * MAX_COUNTED_TYPES) continue;
      const known = this.#counts.get(type) ?? (this.#hasReported ? 0 : count);
      const missed = count - known - (type === arrived ? 1 : 0);
      if (missed > 0) gaps.push([type, missed]);
      this.#counts.set(type, Math.max(known, count));
    }
    if (arrived === undefined) this.#hasReported = true;
    return gaps;
  }

  /** How much longer than the quickest of late a message took that left at `clock` and is here `now`. */
  delay(clock: number, now: number): number {
    const offset = now - clock;
    const latest = this.#periods.at(-1);
    if (latest && now - latest.since < PERIOD_MS) latest.offset = Math.min(latest.offset, offset);
    else this.#periods = [...this.#periods.slice(-1), { since: now, offset }];
    const least = Math.min(...this.#periods.map((old) => old.offset + DRIFT * (now - old.since)));
    return Math.max(0, offset - least);
  }
}
