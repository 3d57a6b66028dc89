import { setPriority } from "node:os";
import { listFolder } from "../util/files.ts";

const NICENESS = 19;
const SCHED_IDLE = 5;

/** Makes this process give way to the service, so that a key need not wait for a free core. */
export function lowerPriority(): void {
  const isLinux = Deno.build.os === "linux";
  // On Linux each thread has a priority of its own, including the garbage collector's threads.
  const ids = isLinux ? listFolder("/proc/self/task").map(Number) : [Deno.pid];
  for (const id of ids) {
    try {
      setPriority(id, NICENESS);
    } catch { /* The thread has ended, or the system does not allow it. */ }
  }
  if (isLinux) useIdlePolicy(ids);
}

/** A thread that is only nice may finish its time slice. An idle one is preempted at once. */
function useIdlePolicy(threadIds: number[]): void {
  try {
    const libc = Deno.dlopen("libc.so.6", {
      sched_setscheduler: { parameters: ["i32", "i32", "buffer"], result: "i32" },
    });
    for (const id of threadIds) libc.symbols.sched_setscheduler(id, SCHED_IDLE, new Int32Array(1));
    libc.close();
  } catch { /* Without glibc, the niceness has to do. */ }
}
