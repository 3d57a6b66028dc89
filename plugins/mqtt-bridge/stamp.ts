// What a node adds to its messages, so that a receiver can tell which are lost and which are late.

import * as z from "zod";
import { recordOf } from "../../core/mod.ts";

/** How many `user.*` types one run counts. */
export const MAX_COUNTED_TYPES = 256;
/** The most counts in a stamp: those types, and ample room for those of plugins. */
const MAX_STAMP_COUNTS = 2000;
/** The longest that a connected node goes without a report on `sent`. */
export const MAX_REPORT_MS = 10_000;

export const stampSchema = z.object({
  /** Tells one run of the bridge from the next, as counts and the clock begin anew. */
  run: z.string().max(64),
  /** The sender's `elapsedTime` when the message left it. No change of the date moves it. */
  clock: z.number(),
  /** How old the event was by then. */
  waitedMs: z.number().min(0).default(0),
  /** How many events of a type there have been. By type, as a receiver may follow only some. */
  counts: recordOf(z.string().max(200), z.int().min(0), MAX_STAMP_COUNTS),
});
export type Stamp = z.infer<typeof stampSchema>;
