import { elapsedTime, quote } from "../../core/mod.ts";
import type { Context } from "./config.ts";
import { MAX_NODES } from "./nodes.ts";
import { Sender } from "./sender.ts";
import { MAX_REPORT_MS, type Stamp } from "./stamp.ts";

/** After this long without a word from a node that reports, its `offline` is taken to be lost. */
export const SILENCE_MS = 3 * MAX_REPORT_MS;

/** What `Senders` needs of whoever takes the events. */
export interface Receiver {
  wants(node: string, type: string): boolean;
  /** Releases the keys of `node`, of which it can no longer be known that they are held. */
  release(node: string): void;
  /** Counts events that did not arrive. */
  missed(count: number, cause: string): void;
}

/** The nodes that events come from, watched for what does not arrive. */
export class Senders {
  #ctx: Pick<Context, "after">;
  #receiver: Receiver;
  #nodes = new Map<string, { sender: Sender; silence?: Disposable }>();

  constructor(ctx: Pick<Context, "after">, receiver: Receiver) {
    this.#ctx = ctx;
    this.#receiver = receiver;
  }

  /** Whether the event `id` of `node` has come before. */
  isRepeat(node: string, id: string): boolean {
    return this.#entry(node).sender.isRepeat(id);
  }

  /** Takes the stamp of an event of type `arrived`, or a report, and gives its age. */
  hear(node: string, { run, clock, waitedMs, counts }: Stamp, arrived?: string): number {
    const entry = this.#entry(node);
    if (entry.sender.run !== run) {
      if (entry.sender.run !== undefined) this.#receiver.release(node);
      entry.sender = new Sender(run);
    }
    for (const [type, missed] of entry.sender.gaps(counts, arrived)) {
      if (!this.#receiver.wants(node, type)) continue;
      this.#receiver.release(node);
      this.#receiver.missed(
        missed,
        `From ${quote(node)}, ${missed} of ${type} did not arrive. This node was away or too ` +
          "slow, or a queue was full. Receive less, or let the broker queue more.",
      );
    }
    if (arrived === undefined) {
      entry.silence?.[Symbol.dispose]();
      entry.silence = this.#ctx.after(SILENCE_MS, () => this.#receiver.release(node));
    }
    return waitedMs + entry.sender.delay(clock, elapsedTime());
  }

  /** Forgets one node, or all. */
  forget(nodes: Iterable<string> = this.#nodes.keys()): void {
    for (const node of nodes) {
      this.#nodes.get(node)?.silence?.[Symbol.dispose]();
      this.#nodes.delete(node);
    }
  }

  #entry(node: string): { sender: Sender; silence?: Disposable } {
    if (!this.#nodes.has(node) && this.#nodes.size >= MAX_NODES) {
      this.forget(this.#nodes.keys().take(1));
    }
    return this.#nodes.getOrInsertComputed(node, () => ({ sender: new Sender(undefined) }));
  }
}
