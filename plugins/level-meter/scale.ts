/** What each source measures, and the values at the ends of its bar. */
const SCALES = {
  cpu: { title: "CPU load", unit: "%", min: 0, max: 100 },
  memory: { title: "Memory in use", unit: "%", min: 0, max: 100 },
  disk: { title: "Disk in use", unit: "%", min: 0, max: 100 },
  network: { title: "Network rate", unit: "Mbit/s", min: 0, max: 100 },
  wifi: { title: "Wi-Fi strength", unit: "dBm", min: -90, max: -30 },
  event: { title: "Event field", unit: "", min: 0, max: 100 },
};

export type Source = keyof typeof SCALES;
export type Scale = typeof SCALES[Source];

/** The colour of the bar up to each fraction of the scale. */
const ZONES = [
  { upTo: 0.6, color: "#00d060" },
  { upTo: 0.85, color: "#ffb000" },
  { upTo: Infinity, color: "#ff3020" },
];

/** A source's scale, with the ends that the user has set. */
export function scaleOf(
  { source, min, max }: { source: Source; min?: number; max?: number },
): Scale {
  const usual = SCALES[source];
  return { ...usual, min: min ?? usual.min, max: max ?? usual.max };
}

/** Green, amber or red. Only for Wi-Fi is a full bar the good end. */
export function colorAt(fraction: number, source: Source): string {
  const badness = source === "wifi" ? 1 - fraction : fraction;
  return ZONES.find(({ upTo }) => badness <= upTo)!.color;
}

/** `value`, or the nearer of 0 and 1 if it lies outside them. */
export function clamp(value: number): number {
  return Math.min(1, Math.max(0, value));
}
