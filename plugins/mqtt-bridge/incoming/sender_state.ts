import { MAX_NUMBERED_TYPES, type Stamp } from "../stamp.ts";
import { LatencyEstimator } from "./latency.ts";

/** How many event ids are kept to detect an event that is resent after a lost acknowledgement. */
const MAX_RECENT_IDS = 256;
/**
 * The maximum number of event types that are tracked for one sender. It is twice the sender's
 * limit, because the sender applies its limit only to `user.*` types.
 */
const MAX_TRACKED_TYPES = 2 * MAX_NUMBERED_TYPES;

/**
 * The sequence numbers, recent events and latency of another node's bridge, since that bridge
 * started. `../stamp.ts` explains stamps and heartbeats.
 */
export class SenderState {
  readonly latency: LatencyEstimator = new LatencyEstimator();
  #recentIds = new Set<string>();
  #lastSequenceByType = new Map<string, number>();
  #hasSeenHeartbeat = false;

  /** `runId` is undefined for a sender that does not stamp its messages. */
  constructor(readonly runId: string | undefined) {}

  /** Records an event's id, and returns whether that id has arrived before. */
  isDuplicate(eventId: string): boolean {
    if (this.#recentIds.has(eventId)) return true;
    this.#recentIds.add(eventId);
    if (this.#recentIds.size > MAX_RECENT_IDS) {
      const [oldest] = this.#recentIds;
      this.#recentIds.delete(oldest);
    }
    return false;
  }

  /**
   * Records the sequence numbers of a stamp, and returns how many events of each type were missed.
   * `eventType` is the type of the event that carried the stamp, or undefined for a heartbeat.
   */
  findGaps(counts: Stamp["counts"], eventType?: string): [type: string, missed: number][] {
    const lastByType = this.#lastSequenceByType;
    const gaps: [string, number][] = [];
    for (const [type, sequenceNumber] of Object.entries(counts)) {
      if (!lastByType.has(type) && lastByType.size >= MAX_TRACKED_TYPES) continue;
      // A heartbeat lists every type sent so far, so a type that first appears after a heartbeat
      // counts from 0. Until the first heartbeat, lower numbers do not count as missed, because
      // those events may have been sent before we subscribed.
      const last = lastByType.get(type) ?? (this.#hasSeenHeartbeat ? 0 : sequenceNumber);
      const expected = type === eventType ? last + 1 : last;
      if (sequenceNumber > expected) gaps.push([type, sequenceNumber - expected]);
      lastByType.set(type, Math.max(last, sequenceNumber));
    }
    if (eventType === undefined) this.#hasSeenHeartbeat = true;
    return gaps;
  }
}
