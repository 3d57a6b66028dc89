import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { postInput, releaseVirtualKeys, setVirtualKey, useEvent } from "../../../core/panel/mod.ts";
import type { Point, Segment } from "../directional_line.ts";
import type { Config } from "../mod.ts";
import { type Gate, lineOf } from "../stroke.ts";

const MAX_TRAIL_POINTS = 1000;
/** A shorter drag counts as a click, and draws no gate. */
const MIN_GATE_LENGTH = 10;
/** The pad zooms out if a gate is farther than this from the origin. */
const UNZOOMED_EXTENT = 150;
/** The pad's left, top, width and height before it zooms out. The origin is in the middle. */
const UNZOOMED_VIEW_BOX = [-230, -190, 460, 380];
/** The distances from the front edge of a gate to its arrow and its name, before zooming. */
const ARROW_DISTANCE = 5;
const NAME_DISTANCE = 25;
/** The value of `PointerEvent.button` for the left mouse button or a touch. */
const PRIMARY_BUTTON = 0;

type GateStyle = "draft" | "fired" | "idle";

interface PadProps {
  config: Config;
  /** The gate that is being drawn and has not been saved yet. */
  draft?: Gate;
  /** The names of the gates to highlight. */
  fired: readonly string[];
  /** If given, a drag draws a gate. Otherwise a drag is sent as a stroke of the virtual mouse. */
  onDraw?(segment: Segment): void;
}

/**
 * Draws the gates and the latest stroke. A stroke is the path of the pointer while the gesture
 * button is held. A gate is a line that a stroke crosses to make a gesture.
 */
export function Pad({ config, draft, fired, onDraw }: PadProps): VNode {
  const { gates, button, thickness } = config;
  const trail = useTrail(button);
  const drag = useRef<{ start: Point; last: Point } | undefined>(undefined);
  // Release the button if the pad is removed during a drag.
  useEffect(() => releaseVirtualKeys, []);

  const distances = gates.flatMap(({ x1, y1, x2, y2 }) => [x1, y1, x2, y2].map(Math.abs));
  const scale = Math.max(1, Math.max(...distances) / UNZOOMED_EXTENT);
  const shownGates = draft ? [...gates, draft] : gates;
  const styleOf = (gate: Gate): GateStyle => {
    if (gate === draft) return "draft";
    return !onDraw && fired.includes(gate.name) ? "fired" : "idle";
  };
  const startDrag = (event: PointerEvent): void => {
    if (event.button !== PRIMARY_BUTTON) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    drag.current = { start: pointOf(event), last: pointOf(event) };
    if (!onDraw) setVirtualKey(button, true);
  };
  const continueDrag = (event: PointerEvent): void => {
    if (!drag.current) return;
    const { start, last } = drag.current;
    const { x, y } = pointOf(event);
    drag.current.last = { x, y };
    if (!onDraw) postInput("pointer.move", { dx: x - last.x, dy: y - last.y });
    else if (Math.hypot(x - start.x, y - start.y) >= MIN_GATE_LENGTH) {
      onDraw({ x1: start.x, y1: start.y, x2: x, y2: y });
    }
  };
  const endDrag = (): void => {
    drag.current = undefined;
    setVirtualKey(button, false);
  };

  return (
    <svg
      class="gestures-pad"
      role="img"
      aria-label="Gesture pad"
      viewBox={UNZOOMED_VIEW_BOX.map((size) => size * scale).join(" ")}
      font-size={13 * scale}
      onPointerDown={startDrag}
      onPointerMove={continueDrag}
      onLostPointerCapture={endDrag}
    >
      {shownGates.map((gate, index) => (
        <GateMark
          key={index}
          gate={gate}
          thickness={thickness}
          scale={scale}
          state={styleOf(gate)}
        />
      ))}
      {!onDraw && (
        <polyline
          class="gestures-trail"
          points={trail.map(({ x, y }) => `${x},${y}`).join(" ")}
        />
      )}
      <circle class="gestures-origin" r={5 * scale} />
    </svg>
  );
}

/** Draws one gate, with an arrow and its name on the front side. */
function GateMark(
  { gate, thickness, scale, state }: {
    gate: Gate;
    thickness: number;
    scale: number;
    state: GateStyle;
  },
): VNode {
  const { name, ...ends } = gate;
  const { normal } = lineOf(gate);
  const inFront = (distance: number): Point => ({
    x: (gate.x1 + gate.x2) / 2 + normal.x * (thickness / 2 + distance * scale),
    y: (gate.y1 + gate.y2) / 2 + normal.y * (thickness / 2 + distance * scale),
  });
  const arrow = inFront(ARROW_DISTANCE);
  const degrees = Math.atan2(normal.y, normal.x) * 180 / Math.PI;
  return (
    <g class="gestures-gate" data-state={state}>
      <line {...ends} class="gestures-band" stroke-width={thickness} />
      <line {...ends} class="gestures-line" />
      <path
        d="M0 -6L9 0L0 6z"
        transform={`translate(${arrow.x} ${arrow.y}) rotate(${degrees}) scale(${scale})`}
      />
      <text {...inFront(NAME_DISTANCE)} text-anchor={textAnchorFor(normal)}>{name}</text>
    </g>
  );
}

/** Aligns a gate's name so that the text extends away from the gate. */
function textAnchorFor(normal: Point): "start" | "middle" | "end" {
  if (normal.x > 0.5) return "start";
  return normal.x < -0.5 ? "end" : "middle";
}

/**
 * Returns the points of the latest stroke. The page sees only the virtual mouse and shared mice.
 */
function useTrail(button: string): Point[] {
  const [trail, setTrail] = useState<Point[]>([]);
  const activeDevice = useRef<string | undefined>(undefined);
  useEvent("key.down", ({ payload: { code, device, repeat } }) => {
    if (code !== button || repeat) return;
    activeDevice.current = device;
    setTrail([{ x: 0, y: 0 }]);
  });
  useEvent("key.up", ({ payload: { code, device } }) => {
    if (code === button && device === activeDevice.current) activeDevice.current = undefined;
  });
  useEvent("pointer.move", ({ payload: { dx, dy, device } }) => {
    if (device !== activeDevice.current) return;
    setTrail((points) => {
      const last = points.at(-1)!;
      return [...points, { x: last.x + dx, y: last.y + dy }].slice(-MAX_TRAIL_POINTS);
    });
  });
  return trail;
}

/** Converts the position of an event to the pad's coordinates. */
function pointOf({ currentTarget, clientX, clientY }: PointerEvent): Point {
  const toPad = (currentTarget as SVGSVGElement).getScreenCTM()!.inverse();
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toPad);
  return { x: Math.round(x), y: Math.round(y) };
}
