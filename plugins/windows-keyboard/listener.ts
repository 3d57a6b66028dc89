import type { DevicePort } from "../../core/mod.ts";
import { type Report, UNANSWERED, UNTAKEN } from "./gate.ts";

/** What the hook's reports act on. */
export interface Listeners {
  port: DevicePort;
  /** The locks may have changed. */
  onLocks(): void;
  /** A swallowed key repeats. */
  onRepeat(): void;
  onStall(): void;
}

/** The service's side of a gate: gives the function that takes its reports. */
export function listener(memory: Int32Array, to: Listeners): (report: Report) => void {
  // The port's own list lacks the keys that wait for the rest of an escape chord.
  const down = new Set<string>();
  const key = (code: string, isDown: boolean): void => {
    if (isDown) down.add(code);
    else down.delete(code);
    to.port.key(code, isDown);
  };

  return (report) => {
    Atomics.store(memory, UNANSWERED, 0);
    switch (report.type) {
      case "tick":
        return to.onLocks();
      case "grabbed":
        return to.port.update({ grabbed: report.grabbed });
      case "key":
        // After a stall, the gate has sent it on.
        if (Atomics.sub(memory, UNTAKEN, 1) < 0) return;
        if (!report.down && report.code.endsWith("Lock")) to.onLocks();
        if (report.swallowed && report.down && down.has(report.code)) to.onRepeat();
        return key(report.code, report.down);
      case "escape":
        return [true, false].forEach((isDown) => report.chord.forEach((code) => key(code, isDown)));
      case "deaf":
        return down.forEach((code) => key(code, false));
      case "stalled":
        down.forEach((code) => key(code, false));
        Atomics.store(memory, UNTAKEN, 0);
        return to.onStall();
    }
  };
}
