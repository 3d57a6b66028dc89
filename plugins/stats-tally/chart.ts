import type { TallyEntry } from "./entry.ts";
import type { AnyTally } from "./kinds.ts";
import type { Chart } from "./routes.ts";

const MIN_BINS = 10;
const MAX_BINS = 40;

/** Returns the data for the histogram and the trend of a tally. */
export function chartOf(entry: TallyEntry): Chart {
  const tally = entry.upToNow();
  const { span, points } = entry.trend;
  return { histogram: histogram(tally), trend: { span, points } };
}

function histogram(tally: AnyTally): Chart["histogram"] {
  const { n, min, max } = tally;
  const targetBins = Math.min(MAX_BINS, Math.max(MIN_BINS, 2 * Math.sqrt(n)));
  // If all values are equal, their magnitude sets the scale.
  const range = max - min || Math.abs(max) || 1;
  const width = roundUp(range / targetBins);
  const start = Math.floor(min / width) * width;
  // The 1e-9 prevents a rounding error from dropping the bin that starts exactly at `max`.
  const count = Math.min(MAX_BINS + 1, Math.floor((max - start) / width + 1e-9) + 1);
  // The count is NaN if there are no values, or if their range overflows.
  if (!(count > 0)) return { start: 0, width: 1, bins: [] };
  return { start, width, bins: tally.histogram(start, width, count) };
}

/** Rounds up to 1, 2 or 5 times a power of ten. */
function roundUp(width: number): number {
  const power = 10 ** Math.floor(Math.log10(width));
  return power * ([1, 2, 5].find((step) => step * power >= width) ?? 10);
}
