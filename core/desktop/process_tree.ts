const KERNEL32 = {
  CreateJobObjectW: { parameters: ["pointer", "pointer"], result: "pointer" },
  OpenProcess: { parameters: ["u32", "i32", "u32"], result: "pointer" },
  AssignProcessToJobObject: { parameters: ["pointer", "pointer"], result: "i32" },
  TerminateJobObject: { parameters: ["pointer", "u32"], result: "i32" },
  CloseHandle: { parameters: ["pointer"], result: "i32" },
} as const;
const PROCESS_SET_QUOTA_AND_TERMINATE = 0x0101;

/** A process and all of its descendants. Disposing the handle leaves them running. */
export interface ProcessTree extends Disposable {
  kill(): void;
}

/** Returns the tree of a child that has just been spawned with `detached`. */
export function processTreeOf({ pid }: Deno.ChildProcess): ProcessTree {
  if (Deno.build.os !== "windows") return { kill: () => kill(-pid), [Symbol.dispose]: () => {} };

  // Windows has no process groups, but a process's children join its job.
  const library = Deno.dlopen("kernel32.dll", KERNEL32);
  const { symbols: windows } = library;
  const job = windows.CreateJobObjectW(null, null);
  const process = windows.OpenProcess(PROCESS_SET_QUOTA_AND_TERMINATE, 0, pid);
  const joined = windows.AssignProcessToJobObject(job, process);
  windows.CloseHandle(process);
  return {
    kill: () => joined ? windows.TerminateJobObject(job, 1) : kill(pid),
    [Symbol.dispose](): void {
      windows.CloseHandle(job);
      library.close();
    },
  };
}

function kill(pid: number): void {
  try {
    Deno.kill(pid, "SIGKILL");
  } catch { /* It has ended already. */ }
}
