import type { Looks } from "./config.ts";

/** A state that has a look: `busy`, `failed` or `recovered`. */
export type LookName = keyof Looks;
/** The appearance of a signal: its pattern, colour, lights, priority and lifetime. */
export type Look = Exclude<Looks[LookName], false | undefined>;

const HOUR_MS = 3_600_000;

export const DEFAULT_LOOKS: Record<LookName, Look> = {
  // `busy` expires, so that a build whose end is never reported does not spin forever.
  busy: { pattern: "spin", color: "#ffb000", priority: 50, ttlMs: 6 * HOUR_MS },
  failed: { pattern: "blink", color: "#ff0000", priority: 60 },
  recovered: { pattern: "on", color: "#00ff00", priority: 45, ttlMs: 3000 },
};

/**
 * Merges the default look with the plugin's setting and then the feed's own setting. Returns
 * undefined if the most specific setting is `false`, which means that nothing is shown.
 */
export function resolveLook(
  name: LookName,
  pluginLooks: Looks,
  feedLooks: Looks = {},
): Look | undefined {
  if ((feedLooks[name] ?? pluginLooks[name]) === false) return undefined;
  return { ...DEFAULT_LOOKS[name], ...pluginLooks[name], ...feedLooks[name] };
}
