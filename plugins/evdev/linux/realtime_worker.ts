// The thread that `realtime.ts` starts. It alone sets priorities, so a main thread that hangs
// cannot keep one.
import { lastError, libc } from "./libc.ts";
import { LENGTH, MAIN, MAX_WORDS, RESULT, TABLE, TURN } from "./realtime_memory.ts";

/** The longest that the main thread keeps the priority for one input. */
const MAX_LOAN_MS = 20;
/** How long it may have it in each second, so that a flood of input leaves the machine usable. */
const MAX_LOANS_MS = 250;

const [SCHED_OTHER, SCHED_FIFO, SCHED_RESET_ON_FORK] = [0, 1, 0x40000000];
const PRIORITIES = [0, 1, 2].map((priority) => Int32Array.of(priority));

/** Sets a thread's real-time priority, or with 0 takes it away. The thread 0 is this one. */
function setPriority(thread: number, priority: 0 | 1 | 2): boolean {
  const policy = (priority > 0 ? SCHED_FIFO : SCHED_OTHER) | SCHED_RESET_ON_FORK;
  return libc().sched_setscheduler(thread, policy, PRIORITIES[priority]) === 0;
}

function serve(shared: Int32Array): void {
  const table = new Int32Array(MAX_WORDS);
  let second = { start: 0, lentMs: 0 };
  while (true) {
    Atomics.wait(shared, TURN, MAIN);
    const length = shared[LENGTH];
    if (length === 0) return;
    table.set(shared.subarray(TABLE, TABLE + length));
    shared[RESULT] = libc().pollNow(table, BigInt(length / 2), -1);
    shared.set(table.subarray(0, length), TABLE);

    const start = performance.now();
    if (start - second.start > 1000) second = { start, lentMs: 0 };
    const lent = second.lentMs < MAX_LOANS_MS && setPriority(Deno.pid, 1);
    Atomics.store(shared, TURN, MAIN);
    Atomics.notify(shared, TURN);
    if (!lent) continue;
    Atomics.wait(shared, TURN, MAIN, MAX_LOAN_MS);
    setPriority(Deno.pid, 0);
    second.lentMs += performance.now() - start;
  }
}

onmessage = ({ data }: MessageEvent<Int32Array>) => {
  const refusal = setPriority(0, 2) ? undefined : lastError();
  postMessage(refusal);
  if (!refusal) serve(data);
  close();
};
