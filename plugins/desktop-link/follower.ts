import type { Report } from "./api.ts";

/** Hears of one desktop, until `signal` aborts. */
export interface Follower {
  onChange(change: Partial<Report>): void;
  log(message: string): void;
  signal: AbortSignal;
}
