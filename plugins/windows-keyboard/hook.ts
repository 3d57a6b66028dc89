/** Starts and stops the worker that runs the keyboard hook. @module */

import { ESCAPE_CHORDS } from "../../core/mod.ts";
import { CODE_BY_SCAN } from "./keys.ts";
import { CELL_COUNT, type HookMessage, type HookSetup } from "./protocol.ts";
import { user32 } from "./win32.ts";

const WM_QUIT = 0x12;

/** Creates the memory that the main thread shares with the worker. */
export function createSharedMemory(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(CELL_COUNT * Int32Array.BYTES_PER_ELEMENT));
}

/**
 * Installs the hook, which runs until the result is disposed. Rejects if the hook cannot be
 * installed, and passes any later error to `onError`.
 */
export function startHook(
  memory: Int32Array,
  onMessage: (message: HookMessage) => void,
  onError: (error: Error) => void,
): Promise<Disposable> {
  const worker = new Worker(import.meta.resolve("./hook_worker.ts"), { type: "module" });
  const setup: HookSetup = { memory, codes: CODE_BY_SCAN, escapeChords: ESCAPE_CHORDS };
  worker.postMessage(setup);
  return new Promise((resolve, reject) => {
    let fail: (error: Error) => void = reject;
    worker.onerror = (event) => {
      event.preventDefault();
      fail(new Error(`The keyboard hook failed: ${event.message}`));
    };
    // The first message is the id of the worker's thread, or null if Windows refused the hook.
    worker.onmessage = ({ data: threadId }: MessageEvent<number | null>) => {
      if (threadId === null) {
        const fix = "Start blinkbus in your desktop session.";
        return fail(new Error(`Windows refused to install a keyboard hook. ${fix}`));
      }
      fail = onError;
      worker.onmessage = ({ data }) => onMessage(data);
      resolve({
        [Symbol.dispose](): void {
          worker.onmessage = null;
          user32.PostThreadMessageW(threadId, WM_QUIT, 0n, 0n);
        },
      });
    };
  });
}
