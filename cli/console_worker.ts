/**
 * Keeps the process alive while the service stops after its Windows console is closed.
 *
 * Windows ends a process as soon as its console control handler returns, and Deno's own handler
 * returns at once. This Web Worker installs a handler that notifies the main thread and then
 * blocks.
 *
 * @module
 */

/**
 * The event for a closed console. Events with lower numbers are Ctrl+C and Ctrl+Break, and those
 * with higher numbers are logoff and shutdown.
 */
const CTRL_CLOSE_EVENT = 2;
/** Windows ends the process after this time, even if the handler has not returned. */
const CLOSE_TIMEOUT_MS = 5000;
const NOT_HANDLED = 0;
const HANDLED = 1;
const ADD_HANDLER = 1;

const handler = Deno.UnsafeCallback.threadSafe({ parameters: ["u32"], result: "i32" }, (event) => {
  if (event < CTRL_CLOSE_EVENT) return NOT_HANDLED;
  self.postMessage(event);
  // Nothing wakes this wait, so it is a blocking sleep.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, CLOSE_TIMEOUT_MS);
  return HANDLED;
});
const kernel32 = Deno.dlopen("kernel32.dll", {
  SetConsoleCtrlHandler: { parameters: ["function", "i32"], result: "i32" },
});
kernel32.symbols.SetConsoleCtrlHandler(handler.pointer, ADD_HANDLER);
