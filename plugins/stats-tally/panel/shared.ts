export const BASE = "/api/plugins/stats-tally";
export const REFRESH_MS = 1000;

const usual = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});

export function tallyPath(name: string): string {
  return `${BASE}/tallies/${encodeURIComponent(name)}`;
}

/** A statistic for people to read; a dash for one that there is none of yet. */
export function figure(value: unknown): string {
  if (typeof value !== "number") return "–";
  const size = Math.abs(value);
  return size >= 1e12 || size > 0 && size < 1e-4 ? value.toExponential(2) : usual.format(value);
}

export function countOf(values: number): string {
  return `${figure(values)} ${values === 1 ? "value" : "values"}`;
}
