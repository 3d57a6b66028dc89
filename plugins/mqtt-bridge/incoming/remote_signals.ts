import * as z from "zod";
import type { Context } from "../config.ts";

/**
 * The maximum number of remote signals that are tracked. Above this limit, the oldest is forgotten.
 */
const MAX_REMOTE_SIGNALS = 4096;

const signalPayload = z.object({
  id: z.string().max(200),
  key: z.string().optional(),
  origin: z.string().optional(),
  durable: z.boolean().optional(),
});

type RemoteSignal = z.infer<typeof signalPayload> & { node: string };

/**
 * Tracks the signals of other nodes. A node that has gone offline cannot report that its signals
 * have ended, so this class emits `signal.removed` for them. Durable signals are left out, because
 * they survive a restart of their node.
 */
export class RemoteSignals {
  #ctx: Context;
  /** Indexed by `<node>/<signal id>`. */
  #signals = new Map<string, RemoteSignal>();

  constructor(ctx: Context) {
    this.#ctx = ctx;
  }

  /** Records a `signal.added` or `signal.removed` event that has been relayed. */
  track(node: string, type: string, payload: unknown): void {
    const { data: signal } = signalPayload.safeParse(payload);
    if (!signal) return;
    const qualifiedId = `${node}/${signal.id}`;
    if (type !== "signal.added" || signal.durable) {
      this.#signals.delete(qualifiedId);
      return;
    }
    this.#signals.set(qualifiedId, { node, ...signal });
    if (this.#signals.size > MAX_REMOTE_SIGNALS) {
      const [oldest] = this.#signals.keys();
      this.#signals.delete(oldest);
    }
  }

  /** Emits `signal.removed` for each tracked signal of a node that has gone offline. */
  expireAll(offlineNode: string): void {
    for (const [qualifiedId, { node, id, key, origin }] of this.#signals) {
      if (node !== offlineNode) continue;
      this.#signals.delete(qualifiedId);
      this.#ctx.relay(node, {
        type: "signal.removed",
        payload: { id, key, origin, reason: "expired" },
      });
    }
  }
}
