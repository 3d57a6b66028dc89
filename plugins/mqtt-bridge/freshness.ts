import { Problem } from "../../core/mod.ts";
import type { Message } from "./broker.ts";

/** Throws if `message` was retained, as the broker would repeat it on every connection. */
export function requireLive({ retained }: Message): void {
  if (retained) throw new Problem(422, "It is retained. Publish it without the retain flag.");
}

/** Throws if a stamped event has been on its way for longer than `maxAgeMs`. */
export function requireYoung(ageMs: number, maxAgeMs: number): void {
  if (ageMs <= maxAgeMs) return;
  throw new Problem(422, `It is stale: it took ${seconds(ageMs)} to come, more than maxAgeMs.`);
}

/** Whether `time` is absent or lies within `maxAgeMs` of now, on either side. */
export function isFresh(time: number | undefined, maxAgeMs: number): boolean {
  return time === undefined || Math.abs(Date.now() - time) <= maxAgeMs;
}

/** Throws unless `time` is fresh. For a message without a stamp, whose clock has to be trusted. */
export function requireFresh(time: number | undefined, maxAgeMs: number): void {
  if (isFresh(time, maxAgeMs)) return;
  const ageMs = Date.now() - time!;
  throw new Problem(
    422,
    `It is stale: its time is ${seconds(ageMs)} ${ageMs > 0 ? "ago" : "ahead"}. If it was not ` +
      "delayed, set both clocks right or raise maxAgeMs.",
  );
}

function seconds(ms: number): string {
  return `${(Math.abs(ms) / 1000).toFixed(1)} s`;
}
