import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useFrames } from "../../../core/panel/mod.ts";
import { advance, JUMP_HEIGHT, STANDING } from "../figure.ts";
import type { Config } from "../mod.ts";
import { Floor } from "./floor.tsx";
import type { Amounts } from "./use_amounts.ts";

/**
 * Limits the time of one frame, so that the figure does not move a long way at once after the page
 * was hidden.
 */
const MAX_FRAME_MS = 100;
/** The largest angle of a leg while walking, and its angle during a jump, in degrees. */
const WALKING_LEG_DEGREES = 26;
const JUMPING_LEG_DEGREES = 28;
/** The legs swing as a sine wave, which advances by one radian over this distance. */
const DISTANCE_PER_RADIAN = 14;
/** The arbitrary factors scatter the stars in a way that looks random but never changes. */
const STARS = Array.from({ length: 40 }, (_, star) => ({
  cx: ((star * 367) % 960) - 480,
  cy: -130 - ((star * star * 53) % 210),
  r: 0.8 + (star % 3) * 0.4,
}));

/**
 * Draws the figure (the game character), the floor and the sky. No frames are rendered while the
 * figure stands still.
 */
export function Scene(
  { amounts, paused, config }: { amounts: Amounts; paused: boolean; config: Config },
): VNode {
  const [figure, setFigure] = useState(STANDING);
  const right = Math.sign(amounts["playground.right"] ?? 0);
  const left = Math.sign(amounts["playground.left"] ?? 0);
  const direction = paused ? 0 : right - left;
  const isJumpPressed = (amounts["playground.jump"] ?? 0) > 0;
  const wasJumpPressed = useRef(false);
  // Each press starts one jump. It is applied immediately, because a short press can begin and end
  // between two frames.
  useLayoutEffect(() => {
    const jump = isJumpPressed && !wasJumpPressed.current;
    wasJumpPressed.current = isJumpPressed;
    if (!paused) setFigure((old) => advance(old, { direction, jump }, 0, config));
  }, [amounts]);
  const isInAir = figure.height > 0 || figure.upwardSpeed > 0;
  useFrames(!paused && (direction !== 0 || isInAir), (elapsedMs) => {
    const seconds = Math.min(elapsedMs, MAX_FRAME_MS) / 1000;
    setFigure((old) => advance(old, { direction, jump: false }, seconds, config));
  });

  const { x, height, facing } = figure;
  const walkingAngle = direction === 0
    ? 0
    : WALKING_LEG_DEGREES * Math.sin(x / DISTANCE_PER_RADIAN);
  const legAngle = isInAir ? JUMPING_LEG_DEGREES : walkingAngle;
  return (
    <>
      <Floor x={x} />
      <svg viewBox="-480 -340 960 400" aria-hidden="true">
        {STARS.map((star, index) => <circle key={index} class="playground-star" {...star} />)}
        <path
          class="playground-hills"
          d="M-480-69v-38l90-42 80 36 110-58 130 66 90-26 110 30 120-62 110 52 60-22 60 24v40z"
        />
        <ellipse class="playground-shadow" cx={x} rx={34 - 16 * height / JUMP_HEIGHT} ry={7} />
        <g
          class="playground-figure"
          data-x={Math.round(x)}
          data-height={Math.ceil(height)}
          transform={`translate(${x} ${-height}) scale(${facing} 1)`}
        >
          <path class="playground-leg" d="M-11-24V-3h6" transform={`rotate(${legAngle} -11 -24)`} />
          <path class="playground-leg" d="M9-24V-3h6" transform={`rotate(${-legAngle} 9 -24)`} />
          <path class="playground-side" d="M-25-74h50l7 52h-64z" />
          <rect class="playground-top" x={-24} y={-76} width={48} height={42} rx={7} />
          <path class="playground-face" d="M-3-61v5M13-61v5M0-46q5 4 10 0" />
          <circle class="playground-lamp" cx={-15} cy={-67} r={3.5} data-on={isInAir} />
        </g>
      </svg>
    </>
  );
}
