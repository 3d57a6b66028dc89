/** Refuses retained and stale messages, so that an old key or command does nothing. @module */

import { Problem } from "../../../core/mod.ts";
import type { Message } from "../connection/connection.ts";

/** Throws if a message is retained, because the broker would repeat it on every connection. */
export function requireNotRetained({ retained }: Message): void {
  if (!retained) return;
  throw new Problem(422, {
    code: "mqtt-message-retained",
    cause: "The message is retained.",
    fix: "Publish it without the retain flag.",
  });
}

/**
 * Throws if `ageMs` is over `maxAgeMs`. The age is measured from an event's stamp, which is the
 * timing metadata that `../stamp.ts` describes.
 */
export function requireAgeWithin(ageMs: number, maxAgeMs: number): void {
  if (ageMs <= maxAgeMs) return;
  throw new Problem(422, {
    code: "mqtt-message-stale",
    cause: `The message is stale: it took ${formatSeconds(ageMs)} to arrive.`,
    fix: "To accept such delays, raise maxAgeMs.",
  });
}

/** Whether `time` is absent, or is at most `maxAgeMs` before or after now. */
export function isRecentTime(time: number | undefined, maxAgeMs: number): boolean {
  return time === undefined || Math.abs(Date.now() - time) <= maxAgeMs;
}

/** Throws unless `time` is recent. Without a stamp, we have to trust the sender's wall clock. */
export function requireRecentTime(time: number | undefined, maxAgeMs: number): void {
  if (isRecentTime(time, maxAgeMs)) return;
  const ageMs = Date.now() - time!;
  const direction = ageMs > 0 ? "in the past" : "in the future";
  throw new Problem(422, {
    code: "mqtt-message-stale",
    cause: `The message is stale: its time is ${formatSeconds(ageMs)} ${direction}.`,
    fix: "If it was not delayed, synchronise both clocks or raise maxAgeMs.",
  });
}

function formatSeconds(ms: number): string {
  return `${(Math.abs(ms) / 1000).toFixed(1)} s`;
}
