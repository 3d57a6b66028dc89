import * as z from "zod";
import type { Context } from "./config.ts";

/** How many signals of other nodes are followed. Past it, the oldest is not. */
export const MAX_REMOTE_SIGNALS = 4096;

const signal = z.object({
  id: z.string().max(200),
  key: z.string().optional(),
  origin: z.string().optional(),
  durable: z.boolean().optional(),
});

/** Other nodes' signals. Those that do not outlast a restart end here when their node goes. */
export class RemoteSignals {
  #ctx: Context;
  #showing = new Map<string, { node: string } & z.infer<typeof signal>>();

  constructor(ctx: Context) {
    this.#ctx = ctx;
  }

  /** Notes a `signal.*` event that has been relayed. */
  hear(node: string, type: string, payload: unknown): void {
    const { data } = signal.safeParse(payload);
    if (!data) return;
    const name = `${node}/${data.id}`;
    if (type !== "signal.added" || data.durable) return void this.#showing.delete(name);
    this.#showing.set(name, { node, ...data });
    if (this.#showing.size > MAX_REMOTE_SIGNALS) {
      this.#showing.delete(this.#showing.keys().next().value!);
    }
  }

  /** Relays the end of each of a node's signals, which it can no longer tell of. */
  end(gone: string): void {
    for (const [name, { node, id, key, origin }] of this.#showing) {
      if (node !== gone) continue;
      this.#showing.delete(name);
      this.#ctx.relay(node, {
        type: "signal.removed",
        payload: { id, key, origin, reason: "expired" },
      });
    }
  }
}
