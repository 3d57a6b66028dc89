/** The title and unit of each source, and the default values for an empty and a full bar. */
const SCALES = {
  cpu: { title: "CPU load", unit: "%", min: 0, max: 100 },
  memory: { title: "Memory in use", unit: "%", min: 0, max: 100 },
  disk: { title: "Disk in use", unit: "%", min: 0, max: 100 },
  network: { title: "Network rate", unit: "Mbit/s", min: 0, max: 100 },
  wifi: { title: "Wi-Fi strength", unit: "dBm", min: -90, max: -30 },
  event: { title: "Event field", unit: "", min: 0, max: 100 },
};

export type MeterSource = keyof typeof SCALES;
export type Scale = typeof SCALES[MeterSource];

/** Green, amber and red, each with the fraction of the scale where it ends. */
const ZONES = [
  { upTo: 0.6, color: "#00d060" },
  { upTo: 0.85, color: "#ffb000" },
  { upTo: Infinity, color: "#ff3020" },
];

/** Returns a source's scale, using the user's `min` and `max` if they are set. */
export function scaleOf(
  { source, min, max }: { source: MeterSource; min?: number; max?: number },
): Scale {
  const defaults = SCALES[source];
  return { ...defaults, min: min ?? defaults.min, max: max ?? defaults.max };
}

/**
 * Returns the colour at a fraction of the scale. The order of the colours is reversed for Wi-Fi,
 * where a full bar is good.
 */
export function colorAt(fraction: number, source: MeterSource): string {
  const severity = source === "wifi" ? 1 - fraction : fraction;
  return ZONES.find(({ upTo }) => severity <= upTo)!.color;
}

/** Limits a value to the range from 0 to 1. */
export function clampFraction(value: number): number {
  return Math.min(1, Math.max(0, value));
}
