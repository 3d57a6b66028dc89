/**
 * The worker thread that runs the low-level keyboard hook. Windows makes every key of the desktop
 * wait for this thread, so it does no other work.
 *
 * @module
 */

import { decodeHookEvent, HOOK_EVENT_BYTES, keyInput } from "./input.ts";
import { KeyFilter, TICK_MS } from "./key_filter.ts";
import type { HookSetup } from "./protocol.ts";
import { isDown, kernel32, sendInputs, user32 } from "./win32.ts";

const WH_KEYBOARD_LL = 13;
const HC_ACTION = 0;
/** The result with which a hook hides an event from other programs. */
const SWALLOW = 1n;
/** The size of a `MSG` structure. */
const MESSAGE_BYTES = 48;

self.onmessage = ({ data: setup }: MessageEvent<HookSetup>): void => {
  const filter = new KeyFilter(setup, {
    post: (message) => self.postMessage(message),
    sendKey: (key, down) => sendInputs(keyInput(key, down)),
    isDown,
    reinstallHook: installHook,
  });
  const eventBuffer = new DataView(new ArrayBuffer(HOOK_EVENT_BYTES));
  const callback = new Deno.UnsafeCallback(
    { parameters: ["i32", "usize", "pointer"], result: "isize" },
    (action, message, eventPointer) => {
      if (action === HC_ACTION) {
        Deno.UnsafePointerView.copyInto(eventPointer!, eventBuffer);
        const shouldSwallow = filter.handleEvent(decodeHookEvent(eventBuffer));
        if (shouldSwallow) return SWALLOW;
      }
      return user32.CallNextHookEx(null, action, message, eventPointer);
    },
  );

  let hook: Deno.PointerValue = null;
  /** Installs a new hook. Any old hook is removed only if that succeeds. */
  function installHook(): void {
    const newHook = user32.SetWindowsHookExW(WH_KEYBOARD_LL, callback.pointer, null, 0);
    if (!newHook) return;
    if (hook) user32.UnhookWindowsHookEx(hook);
    hook = newHook;
  }

  installHook();
  user32.SetTimer(null, 0n, TICK_MS, null);
  self.postMessage(hook ? kernel32.GetCurrentThreadId() : null);

  const messageBuffer = new Uint8Array(MESSAGE_BYTES);
  let lastTickAt = Date.now();
  // Windows calls the hook from inside GetMessageW, which returns only for the timer and WM_QUIT.
  while (hook && user32.GetMessageW(messageBuffer, null, 0, 0) > 0) {
    // Windows silently removes a hook that is too slow. If the timer is late, this thread has been
    // slow, so the hook may have been removed.
    if (Date.now() - lastTickAt > 2 * TICK_MS) installHook();
    lastTickAt = Date.now();
    filter.tick();
  }
  user32.UnhookWindowsHookEx(hook);
  self.close();
};
