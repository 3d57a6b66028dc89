export const BASE = "/api/plugins/stats-tally";
/** How often the panel polls these paths. */
export const REFRESH_MS = 1000;

export function tallyPath(name: string): string {
  return `${BASE}/tallies/${encodeURIComponent(name)}`;
}
