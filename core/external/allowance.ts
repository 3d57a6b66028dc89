import { RateLimit } from "../util/rate_limit.ts";

/** How many messages a second a plugin may keep sending. */
export const MESSAGES_PER_SECOND = 1000;
/** How many it may send at once. */
export const MESSAGE_BURST = 5000;

/** What these count as, since each costs a write to the disk, the log or every dashboard. */
const WEIGHTS: Record<string, number> = { run: 10, store: 5, delete: 5, log: 5, notice: 50 };

/** Makes the function that counts a message, and each KiB of it. That throws when they flood. */
export function floodGuard(): (kind: string, characters: number) => void {
  const limit = new RateLimit({ perSecond: MESSAGES_PER_SECOND, burst: MESSAGE_BURST });
  return (kind, characters) => {
    if (limit.take((WEIGHTS[kind] ?? 1) + characters / 1024)) return;
    throw new Error(`It flooded the service with over ${MESSAGES_PER_SECOND} messages a second.`);
  };
}
