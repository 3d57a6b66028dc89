import type { Entry } from "./entry.ts";
import type { AnyTally } from "./kinds.ts";
import type { Chart } from "./routes.ts";

const MAX_BINS = 40;

export function chart(entry: Entry): Chart {
  const tally = entry.current();
  const { span, points } = entry.trend;
  return { histogram: histogram(tally), trend: { span, points } };
}

function histogram(tally: AnyTally): Chart["histogram"] {
  const { n, min, max } = tally;
  const wanted = Math.min(MAX_BINS, Math.max(10, 2 * Math.sqrt(n)));
  const width = roundUp((max - min || Math.abs(max) || 1) / wanted);
  const start = Math.floor(min / width) * width;
  const count = Math.min(MAX_BINS + 1, Math.floor((max - start) / width + 1e-9) + 1);
  // There is no value, or their range is beyond a double's.
  if (!(count > 0)) return { start: 0, width: 1, bins: [] };
  return { start, width, bins: tally.histogram(start, width, count) };
}

/** The next of 1, 2, 5, 10, 20… */
function roundUp(width: number): number {
  const power = 10 ** Math.floor(Math.log10(width));
  return power * ([1, 2, 5].find((step) => step * power >= width) ?? 10);
}
