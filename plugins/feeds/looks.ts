import type { Looks } from "./config.ts";

/** A state that can be shown. */
export type Shown = keyof Looks;
/** How a signal looks. */
export type Look = Exclude<Looks[Shown], false | undefined>;

export const USUAL_LOOKS: Record<Shown, Look> = {
  // A build whose end is never told of must not spin for good.
  busy: { pattern: "spin", color: "#ffb000", priority: 50, ttlMs: 6 * 3_600_000 },
  failed: { pattern: "blink", color: "#ff0000", priority: 60 },
  recovered: { pattern: "on", color: "#00ff00", priority: 45, ttlMs: 3000 },
};

/** How `state` looks, by a feed's own `looks`, the config's and the usual ones. */
export function lookOf(state: Shown, general: Looks, own: Looks = {}): Look | undefined {
  if ((own[state] ?? general[state]) === false) return undefined;
  return { ...USUAL_LOOKS[state], ...general[state], ...own[state] };
}
