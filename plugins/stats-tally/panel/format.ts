const NUMBER_FORMAT = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});

/** Formats a statistic. One that has no value yet is null in JSON, and is shown as a dash. */
export function formatNumber(value: unknown): string {
  if (typeof value !== "number") return "–";
  const magnitude = Math.abs(value);
  const needsExponent = magnitude >= 1e12 || (magnitude > 0 && magnitude < 1e-4);
  return needsExponent ? value.toExponential(2) : NUMBER_FORMAT.format(value);
}

/** Returns a text such as "3 values". */
export function formatValueCount(count: number): string {
  return `${formatNumber(count)} ${count === 1 ? "value" : "values"}`;
}
