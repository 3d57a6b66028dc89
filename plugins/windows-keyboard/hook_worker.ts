/** The thread of the low-level hook. Every key of the desktop waits for it, so it does no more. */

import { Gate, type Setup, TICK_MS } from "./gate.ts";
import { decodeHookEvent, HOOK_EVENT_BYTES, keyInput } from "./input.ts";
import { isDown, kernel32, send, user32 } from "./win32.ts";

const WH_KEYBOARD_LL = 13;
const HC_ACTION = 0;
const MESSAGE_BYTES = 48;

self.onmessage = ({ data }: MessageEvent<Setup>): void => {
  const gate = new Gate(data, {
    report: (report) => self.postMessage(report),
    send: (key, down) => send(keyInput(key, down)),
    isDown,
    rehook,
  });
  const event = new DataView(new ArrayBuffer(HOOK_EVENT_BYTES));
  const callback = new Deno.UnsafeCallback(
    { parameters: ["i32", "usize", "pointer"], result: "isize" },
    (action, message, pointer) => {
      if (action === HC_ACTION) {
        Deno.UnsafePointerView.copyInto(pointer!, event);
        if (gate.swallows(decodeHookEvent(event))) return 1n;
      }
      return user32.CallNextHookEx(null, action, message, pointer);
    },
  );
  let hook: Deno.PointerValue = null;
  function rehook(): void {
    const fresh = user32.SetWindowsHookExW(WH_KEYBOARD_LL, callback.pointer, null, 0);
    if (hook && fresh) user32.UnhookWindowsHookEx(hook);
    hook = fresh ?? hook;
  }

  rehook();
  user32.SetTimer(null, 0n, TICK_MS, null);
  self.postMessage(hook && kernel32.GetCurrentThreadId());
  const message = new Uint8Array(MESSAGE_BYTES);
  // The hook is called inside GetMessageW, which returns only for the timer and to quit.
  for (let last = Date.now(); hook && user32.GetMessageW(message, null, 0, 0) > 0;) {
    // Windows removes a hook that has kept it waiting, and does not say so.
    if (Date.now() - last > 2 * TICK_MS) rehook();
    last = Date.now();
    gate.tick();
  }
  user32.UnhookWindowsHookEx(hook);
  self.close();
};
