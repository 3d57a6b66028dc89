/**
 * Implements `--realtime`, which keeps keys responsive on a busy machine.
 *
 * A worker thread with real-time priority waits for input. When input arrives, the worker raises
 * the main thread's priority until the input has been handled. HTTP requests, long jobs and child
 * processes never run at that priority.
 *
 * @module
 */

import type { Poller, PollTable } from "./poller.ts";
import { MAX_TABLE_WORDS, Slot, Turn } from "./realtime_memory.ts";

/**
 * Makes `poller` wait for input on a real-time thread. To stop, dispose of `poller` first, and then
 * of the returned object.
 */
export function pollInRealTime(poller: Poller, log: (message: string) => void): Disposable {
  const sharedBytes = (Slot.TABLE + MAX_TABLE_WORDS) * Int32Array.BYTES_PER_ELEMENT;
  const shared = new Int32Array(new SharedArrayBuffer(sharedBytes));
  const worker = new Worker(import.meta.resolve("./realtime_worker.ts"), { type: "module" });

  function wakeWorker(tableLength: number): void {
    shared[Slot.TABLE_LENGTH] = tableLength;
    Atomics.store(shared, Slot.TURN, Turn.WORKER);
    Atomics.notify(shared, Slot.TURN);
  }

  async function pollOnWorker(table: PollTable): Promise<number> {
    shared.set(table, Slot.TABLE);
    wakeWorker(table.length);
    while (Atomics.load(shared, Slot.TURN) !== Turn.MAIN) {
      await Atomics.waitAsync(shared, Slot.TURN, Turn.WORKER).value;
    }
    table.set(shared.subarray(Slot.TABLE, Slot.TABLE + table.length));
    return shared[Slot.POLL_RESULT];
  }

  // The worker sends one message, which has an error's name if it could not raise its priority.
  worker.onmessage = ({ data: errorName }: MessageEvent<string | undefined>) => {
    if (!errorName) return poller.setPollFunction(pollOnWorker);
    log(
      `--realtime has no effect (${errorName}). It needs an RLIMIT_RTPRIO of 2, or CAP_SYS_NICE.`,
    );
  };
  worker.postMessage(shared);
  // An empty table tells the worker to exit.
  return { [Symbol.dispose]: () => wakeWorker(0) };
}
