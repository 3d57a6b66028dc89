/**
 * The stamp is the metadata from which a receiver detects lost and late events. The sender numbers
 * its events per type and includes its monotonic clock, so the nodes' wall clocks need not agree.
 *
 * Every event carries a stamp. The sender also publishes a stamp alone on its `sent` topic, as a
 * heartbeat. A heartbeat reveals a lost event even if no further event follows.
 *
 * Other releases of blinkbus read these fields, so their names must not change.
 *
 * @module
 */

import * as z from "zod";
import { recordOf } from "../../core/mod.ts";

/** Once this many event types have sequence numbers, further `user.*` types get none. */
export const MAX_NUMBERED_TYPES = 256;
/**
 * The maximum number of sequence numbers in a stamp. This leaves ample room for the event types of
 * plugins.
 */
const MAX_STAMP_COUNTS = 2000;
/** The longest time between two heartbeats of a connected node. */
export const MAX_HEARTBEAT_INTERVAL_MS = 10_000;

export const stampSchema = z.object({
  /**
   * A random id that changes whenever the sender's bridge starts. With a new id, the sequence
   * numbers and the clock start again.
   */
  run: z.string().max(64),
  /** The sender's `elapsedTime()` when it sent the message. Setting the date does not affect it. */
  clock: z.number(),
  /** How old the event was when it was sent. */
  waitedMs: z.number().min(0).default(0),
  /**
   * The latest sequence number by event type, starting at 1. Each type is numbered separately,
   * because a receiver may subscribe to only some types.
   */
  counts: recordOf(z.string().max(200), z.int().min(0), MAX_STAMP_COUNTS),
});
export type Stamp = z.infer<typeof stampSchema>;
