import { elapsedTime, quote } from "../../../core/mod.ts";
import type { Context } from "../config.ts";
import { MAX_NODES } from "../presence.ts";
import { MAX_HEARTBEAT_INTERVAL_MS, type Stamp } from "../stamp.ts";
import { SenderState } from "./sender_state.ts";

/** If a node's heartbeats stop for this long, we assume that its `offline` status was lost. */
export const HEARTBEAT_TIMEOUT_MS = 3 * MAX_HEARTBEAT_INTERVAL_MS;

/** The part of the inbox that a `SenderMonitor` calls. */
export interface EventReceiver {
  /** Whether the config accepts events of `type` from `node`. */
  accepts(node: string, type: string): boolean;
  /** Releases the keys of `node`, because we no longer know whether they are held. */
  releaseKeys(node: string): void;
  /** Reports events that did not arrive. */
  onMissed(count: number, cause: string): void;
}

interface MonitoredNode {
  state: SenderState;
  heartbeatTimer?: Disposable;
}

/**
 * Monitors the nodes that send us events. A node's keys are released if one of its events is lost,
 * if its bridge restarts, or if its heartbeats stop.
 */
export class SenderMonitor {
  #ctx: Pick<Context, "after">;
  #receiver: EventReceiver;
  #nodes = new Map<string, MonitoredNode>();

  constructor(ctx: Pick<Context, "after">, receiver: EventReceiver) {
    this.#ctx = ctx;
    this.#receiver = receiver;
  }

  /** Records the id of an event from `node`, and returns whether that id has arrived before. */
  isDuplicate(node: string, eventId: string): boolean {
    return this.#getOrAdd(node).state.isDuplicate(eventId);
  }

  /**
   * Checks a stamp (see `../stamp.ts`) for lost events, and returns the age of its message in
   * milliseconds. `eventType` is the type of the event that carried the stamp, or undefined for a
   * heartbeat.
   */
  handleStamp(node: string, { run, clock, waitedMs, counts }: Stamp, eventType?: string): number {
    const monitored = this.#getOrAdd(node);
    if (monitored.state.runId !== run) {
      const hasRestarted = monitored.state.runId !== undefined;
      if (hasRestarted) this.#receiver.releaseKeys(node);
      monitored.state = new SenderState(run);
    }
    for (const [type, missed] of monitored.state.findGaps(counts, eventType)) {
      if (!this.#receiver.accepts(node, type)) continue;
      this.#receiver.releaseKeys(node);
      this.#receiver.onMissed(
        missed,
        `Missed events from ${quote(node)}: ${missed} of the type ${type}. This node was ` +
          "disconnected or too slow, or a queue was full. Receive fewer event types, or raise " +
          "the broker's queue limit.",
      );
    }
    if (eventType === undefined) {
      monitored.heartbeatTimer?.[Symbol.dispose]();
      monitored.heartbeatTimer = this.#ctx.after(
        HEARTBEAT_TIMEOUT_MS,
        () => this.#receiver.releaseKeys(node),
      );
    }
    return waitedMs + monitored.state.latency.measure(clock, elapsedTime());
  }

  /** Forgets every node. */
  clear(): void {
    for (const node of this.#nodes.keys()) this.#remove(node);
  }

  #getOrAdd(node: string): MonitoredNode {
    if (!this.#nodes.has(node) && this.#nodes.size >= MAX_NODES) {
      const [oldest] = this.#nodes.keys();
      this.#remove(oldest);
    }
    return this.#nodes.getOrInsertComputed(node, () => ({ state: new SenderState(undefined) }));
  }

  #remove(node: string): void {
    this.#nodes.get(node)?.heartbeatTimer?.[Symbol.dispose]();
    this.#nodes.delete(node);
  }
}
