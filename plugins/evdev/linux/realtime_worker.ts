/**
 * The worker thread that `realtime.ts` starts. It polls for input, and "boosts" the main thread to
 * real-time priority while that thread handles the input. Only this worker changes priorities, so a
 * main thread that hangs cannot keep its boost.
 *
 * @module
 */

import { lastError, libc, NO_TIMEOUT } from "./libc.ts";
import { WORDS_PER_ENTRY } from "./poller.ts";
import { MAX_TABLE_WORDS, Slot, Turn } from "./realtime_memory.ts";

/** The longest boost for one batch of input. */
const MAX_BOOST_MS = 20;
/**
 * The total time of the boosts that is allowed in each period, so that a flood of input cannot
 * freeze the machine.
 */
const BOOST_BUDGET_MS = 250;
const BUDGET_PERIOD_MS = 1000;

const SCHED_OTHER = 0;
const SCHED_FIFO = 1;
const SCHED_RESET_ON_FORK = 0x40000000;

const NORMAL_PRIORITY = 0;
const BOOST_PRIORITY = 1;
/**
 * Higher than `BOOST_PRIORITY`, so that this thread can always interrupt the main thread to end a
 * boost.
 */
const WORKER_PRIORITY = 2;
/** A `struct sched_param` for each priority, indexed by that priority. */
const SCHED_PARAMS = [NORMAL_PRIORITY, BOOST_PRIORITY, WORKER_PRIORITY]
  .map((priority) => Int32Array.of(priority));

const THIS_THREAD = 0;
/** On Linux, the id of the main thread is the id of the process. */
const MAIN_THREAD = Deno.pid;

/** Returns whether the priority could be set. Child processes do not inherit it. */
function setPriority(thread: number, priority: number): boolean {
  const policy = priority === NORMAL_PRIORITY ? SCHED_OTHER : SCHED_FIFO;
  const flaggedPolicy = policy | SCHED_RESET_ON_FORK;
  return libc().sched_setscheduler(thread, flaggedPolicy, SCHED_PARAMS[priority]) === 0;
}

function runPollLoop(shared: Int32Array): void {
  const table = new Int32Array(MAX_TABLE_WORDS);
  let periodStart = 0;
  let budgetUsedMs = 0;
  while (true) {
    // Sleep for as long as it is the main thread's turn.
    Atomics.wait(shared, Slot.TURN, Turn.MAIN);
    const length = shared[Slot.TABLE_LENGTH];
    if (length === 0) return;
    table.set(shared.subarray(Slot.TABLE, Slot.TABLE + length));
    shared[Slot.POLL_RESULT] = libc().pollSync(table, BigInt(length / WORDS_PER_ENTRY), NO_TIMEOUT);
    shared.set(table.subarray(0, length), Slot.TABLE);

    const inputTime = performance.now();
    if (inputTime - periodStart > BUDGET_PERIOD_MS) {
      periodStart = inputTime;
      budgetUsedMs = 0;
    }
    const isBoosted = budgetUsedMs < BOOST_BUDGET_MS && setPriority(MAIN_THREAD, BOOST_PRIORITY);
    Atomics.store(shared, Slot.TURN, Turn.MAIN);
    Atomics.notify(shared, Slot.TURN);
    if (!isBoosted) continue;

    // The boost ends when the main thread asks for the next poll, or else at the timeout.
    Atomics.wait(shared, Slot.TURN, Turn.MAIN, MAX_BOOST_MS);
    setPriority(MAIN_THREAD, NORMAL_PRIORITY);
    budgetUsedMs += performance.now() - inputTime;
  }
}

onmessage = ({ data: shared }: MessageEvent<Int32Array>) => {
  const errorName = setPriority(THIS_THREAD, WORKER_PRIORITY) ? undefined : lastError();
  postMessage(errorName);
  if (!errorName) runPollLoop(shared);
  close();
};
