import type { VNode } from "preact";
import { clampFraction, colorAt, type MeterSource, type Scale } from "../scale.ts";

const SWEEP_DEGREES = 100;
/** The number of intervals between the coloured segments of the scale. */
const TICKS = 50;
/** Every fifth segment has a tick mark. Every tenth has a longer mark and a number. */
const MINOR_TICK_EVERY = 5;
const MAJOR_TICK_EVERY = 10;
/** How far the needle can move past either end, as a fraction of the scale. */
const MAX_OVERSHOOT = 0.04;

const plain = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const compact = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, notation: "compact" });

/** Formats a number with three significant digits, such as 12.3 or 1.5K. */
export function formatValue(value: number): string {
  return (Math.abs(value) < 1000 ? plain : compact).format(value);
}

/**
 * Draws the face of an analogue meter. `needle` is 0 at the scale's low end and 1 at its high end.
 * The origin is the needle's pivot. Each part is drawn straight above the pivot, and then rotated.
 */
export function Dial(
  { scale: { min, max, title }, source, needle }: {
    scale: Scale;
    source: MeterSource;
    needle: number;
  },
): VNode {
  const degrees = (fraction: number): number => (fraction - 0.5) * SWEEP_DEGREES;
  const needlePosition = Math.min(1 + MAX_OVERSHOOT, Math.max(-MAX_OVERSHOOT, needle));
  return (
    <svg
      class="meter-dial"
      viewBox="-200 -230 400 220"
      role="meter"
      aria-label={title}
      aria-valuemin={min}
      aria-valuemax={max}
      aria-valuenow={min + clampFraction(needle) * (max - min)}
    >
      {Array.from({ length: TICKS + 1 }, (_, tick) => {
        const fraction = tick / TICKS;
        const isMajor = tick % MAJOR_TICK_EVERY === 0;
        return (
          <g key={tick} transform={`rotate(${degrees(fraction)})`}>
            <line
              class="meter-segment"
              y1={-158}
              y2={-172}
              stroke={colorAt(fraction, source)}
              data-lit={needle > 0 && fraction <= needle}
            />
            {tick % MINOR_TICK_EVERY === 0 && (
              <line class="meter-tick" y1={-178} y2={isMajor ? -190 : -184} />
            )}
            {isMajor && <text y={-198}>{formatValue(min + fraction * (max - min))}</text>}
          </g>
        );
      })}
      <path
        class="meter-needle"
        d="M-2.5 0L-.7-186h1.4L2.5 0z"
        style={{ rotate: `${degrees(needlePosition)}deg` }}
      />
      <circle class="meter-hub" r={42} />
    </svg>
  );
}
