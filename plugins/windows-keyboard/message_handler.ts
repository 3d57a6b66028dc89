import type { DevicePort } from "../../core/mod.ts";
import { CELL, type HookMessage } from "./protocol.ts";

/** The device and the callbacks that the hook's messages act on. */
export interface MessageHandlerOptions {
  port: DevicePort;
  /** Called when the lock state may have changed. */
  checkLocks(): void;
  /** Called when a key repeats that the hook hides from other programs. */
  onRepeat(): void;
  /** Called when the main thread has recovered from a stall. */
  onStall(): void;
}

/** Returns the function that handles the hook's messages on the main thread. */
export function createMessageHandler(
  memory: Int32Array,
  { port, checkLocks, onRepeat, onStall }: MessageHandlerOptions,
): (message: HookMessage) => void {
  // `port.held` is not enough: it lacks keys that are delayed as the start of an escape chord.
  const heldKeys = new Set<string>();

  function reportKey(code: string, down: boolean): void {
    if (down) heldKeys.add(code);
    else heldKeys.delete(code);
    port.key(code, down);
  }

  function releaseHeldKeys(): void {
    for (const code of heldKeys) reportKey(code, false);
  }

  return (message) => {
    Atomics.store(memory, CELL.unansweredTicks, 0);
    switch (message.type) {
      case "tick":
        return checkLocks();
      case "grabbed":
        return port.update({ grabbed: message.grabbed });
      case "key": {
        const { code, down, swallowed } = message;
        // A negative count means that the worker passed this key through during a stall.
        const previousCount = Atomics.sub(memory, CELL.pendingKeys, 1);
        if (previousCount < 0) return;
        if (!down && code.endsWith("Lock")) checkLocks();
        if (swallowed && down && heldKeys.has(code)) onRepeat();
        return reportKey(code, down);
      }
      case "escape":
        for (const code of message.chord) reportKey(code, true);
        for (const code of message.chord) reportKey(code, false);
        return;
      case "missed-events":
        return releaseHeldKeys();
      case "stalled":
        releaseHeldKeys();
        // This tells the worker that the stall is over.
        Atomics.store(memory, CELL.pendingKeys, 0);
        return onStall();
    }
  };
}
