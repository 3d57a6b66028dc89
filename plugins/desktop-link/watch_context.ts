import type { DesktopReport } from "./api.ts";

/** The context that is passed to the watcher of each kind of desktop, such as sway or X11. */
export interface WatchContext {
  /** Updates some fields of the report. The other fields keep their values. */
  onChange(change: Partial<DesktopReport>): void;
  log(message: string): void;
  /** Aborts when the watcher must disconnect. */
  signal: AbortSignal;
}
