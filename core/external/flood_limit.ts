import { RateLimit } from "../util/rate_limit.ts";

/** How many messages per second a plugin may send continuously. */
export const MESSAGES_PER_SECOND = 1000;
/** How many messages a plugin may send in one burst. */
export const MESSAGE_BURST = 5000;

/**
 * A message of one of these kinds counts as several, because it causes a write to the disk, the log
 * or the dashboards. `protocol.ts` defines the kinds.
 */
const WEIGHT_BY_KIND: Record<string, number> = { run: 10, store: 5, delete: 5, log: 5, notice: 50 };
/** Each block of this many characters in a message counts as one additional message. */
const CHARACTERS_PER_MESSAGE = 1024;

/**
 * Returns a function that counts one message from a plugin, and throws if the plugin sends too
 * many.
 */
export function createFloodLimit(): (kind: string, characters: number) => void {
  const limit = new RateLimit({ perSecond: MESSAGES_PER_SECOND, burst: MESSAGE_BURST });
  return (kind, characters) => {
    const cost = (WEIGHT_BY_KIND[kind] ?? 1) + characters / CHARACTERS_PER_MESSAGE;
    if (limit.take(cost)) return;
    throw new Error(
      `The plugin flooded the service with over ${MESSAGES_PER_SECOND} messages a second.`,
    );
  };
}
