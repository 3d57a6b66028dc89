import { ESCAPE_CHORDS } from "../../core/mod.ts";
import { CELLS, type Report, type Setup } from "./gate.ts";
import { CODES } from "./keys.ts";
import { user32 } from "./win32.ts";

const WM_QUIT = 0x12;

/** Memory for the service and the hook to share. */
export function sharedMemory(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(CELLS * Int32Array.BYTES_PER_ELEMENT));
}

/** Hooks the keyboard in a worker until disposed, or rejects with the cause and the fix. */
export function startHook(
  memory: Int32Array,
  onReport: (report: Report) => void,
  onError: (error: Error) => void,
): Promise<Disposable> {
  const worker = new Worker(import.meta.resolve("./hook_worker.ts"), { type: "module" });
  worker.postMessage({ memory, codes: CODES, chords: ESCAPE_CHORDS } satisfies Setup);
  return new Promise((resolve, reject) => {
    let fail: (error: Error) => void = reject;
    worker.onerror = (event) => {
      event.preventDefault();
      fail(new Error(`The keyboard hook failed: ${event.message}`));
    };
    worker.onmessage = ({ data: thread }: MessageEvent<number | null>) => {
      if (thread === null) {
        return fail(new Error("Windows refuses a keyboard hook. Start blinkbus on your desktop."));
      }
      fail = onError;
      worker.onmessage = ({ data }) => onReport(data);
      resolve({
        [Symbol.dispose](): void {
          worker.onmessage = null;
          user32.PostThreadMessageW(thread, WM_QUIT, 0n, 0n);
        },
      });
    };
  });
}
