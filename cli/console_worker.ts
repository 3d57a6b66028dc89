/**
 * Windows ends a process as soon as its handler for a closing console returns, and Deno's returns
 * at once. This one waits, on a thread of its own, while the service stops.
 */

const CTRL_CLOSE_EVENT = 2;
/** Windows waits no longer. */
const GRACE_MS = 5000;

const handler = Deno.UnsafeCallback.threadSafe({ parameters: ["u32"], result: "i32" }, (event) => {
  if (event < CTRL_CLOSE_EVENT) return 0;
  self.postMessage(event);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, GRACE_MS);
  return 1;
});
Deno.dlopen("kernel32.dll", {
  SetConsoleCtrlHandler: { parameters: ["function", "i32"], result: "i32" },
}).symbols.SetConsoleCtrlHandler(handler.pointer, 1);
