import type { Poller, Table } from "./poller.ts";
import { LENGTH, MAIN, MAX_WORDS, RESULT, TABLE, TURN, WORKER } from "./realtime_memory.ts";

/**
 * Has `poller` wait on a real-time thread, which lends its priority to this thread for as long as
 * that handles input. Requests, long jobs and children never have it. Dispose of `poller` first.
 */
export function pollInRealTime(poller: Poller, log: (message: string) => void): Disposable {
  const shared = new Int32Array(new SharedArrayBuffer(4 * (TABLE + MAX_WORDS)));
  const worker = new Worker(import.meta.resolve("./realtime_worker.ts"), { type: "module" });
  const handOver = (length: number): void => {
    shared[LENGTH] = length;
    Atomics.store(shared, TURN, WORKER);
    Atomics.notify(shared, TURN);
  };

  async function wait(table: Table): Promise<number> {
    shared.set(table, TABLE);
    handOver(table.length);
    while (Atomics.load(shared, TURN) !== MAIN) await Atomics.waitAsync(shared, TURN, WORKER).value;
    table.set(shared.subarray(TABLE, TABLE + table.length));
    return shared[RESULT];
  }

  worker.onmessage = ({ data: refusal }: MessageEvent<string | undefined>) => {
    if (!refusal) return poller.waitWith(wait);
    log(`--realtime has no effect (${refusal}). It needs an RLIMIT_RTPRIO of 2, or CAP_SYS_NICE.`);
  };
  worker.postMessage(shared);
  return { [Symbol.dispose]: () => handOver(0) };
}
