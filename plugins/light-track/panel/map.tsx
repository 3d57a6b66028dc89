/**
 * Draws the tracks like a model railway. The names come from `../track.ts`:
 *
 * - A link (`TrackLink`) is a junction, where tracks start and end.
 * - A switch is a link where several tracks start. Vehicles take its `active` track.
 * - A control point is a named position on a track, such as a station.
 * - A progression is a distance from the start of a track.
 *
 * @module
 */

import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useLive } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";
import { isSwitch, type Layout } from "../layout.ts";
import { middleOf, placeLights } from "../light_sections.ts";
import type { Track, TrackLink, TrackLocation } from "../track.ts";

/** A track is drawn as this many straight segments. */
const SEGMENTS_PER_TRACK = 32;
/** The sizes of marks are given for a layout of this width, and are scaled for any other. */
const REFERENCE_WIDTH = 460;
/** If the layout is narrower than this ratio of width to height, its height sets the scale. */
const ASPECT_RATIO = 2;

// These sizes apply at `REFERENCE_WIDTH`.
const MARGIN = 52;
const SWITCH_RADIUS = 9;
const LINK_RADIUS = 3.5;
const LIGHT_RADIUS = 8;
/** How far a label is from its mark. The horizontal distance is larger, because text is wide. */
const LABEL_DISTANCE = { x: 27, y: 20 };
const DIAMOND_PATH = "M0-7L7 0L0 7L-7 0z";
const ARROW_PATH = "M-4 0h8M1-3l3 3-3 3";

interface MapProps {
  config: Config;
  layout: Layout;
  onSwitch(link: TrackLink): void;
  children: ComponentChildren;
}

/** Draws the tracks from above, with their lights, control points and switches. */
export function TrackMap({ config, layout, onSwitch, children }: MapProps): VNode {
  const lights = useLive("lights");
  const tracks = [...layout.tracks.values()];
  const shapes = useMemo(() => tracks.map(pointsAlong), [layout]);
  const allPoints = [...shapes.flat(), ...layout.links.values()];
  const [left, width] = extentOf(allPoints.map(({ x }) => x));
  const [top, height] = extentOf(allPoints.map(({ y }) => y));
  const markScale = Math.max(width, ASPECT_RATIO * height) / REFERENCE_WIDTH;
  const margin = MARGIN * markScale;

  return (
    <svg
      class="track-map"
      role="img"
      aria-label="The layout of the tracks"
      viewBox={`${left - margin} ${top - margin} ${width + 2 * margin} ${height + 2 * margin}`}
      style={{ "--unit": markScale }}
    >
      {tracks.map((track, index) => {
        const points = shapes[index].map(({ x, y }) => `${x},${y}`).join(" ");
        return (
          <g key={track.name} class="track-way" data-active={track.startLink.active === track}>
            <title>{track.name}</title>
            <polyline class="track-crossbars" points={points} />
            <polyline class="track-rail" points={points} />
          </g>
        );
      })}
      {tracks.flatMap((track) =>
        track.controlPoints.map(({ name, progression }, index) => (
          <Mark
            key={`${track.name}/${index}`}
            at={track.locationOf(progression)}
            label={name}
            labelOnRight
          >
            <path class="track-point" d={DIAMOND_PATH} />
          </Mark>
        ))
      )}
      {[...layout.links.values()].map((link) => (
        <Mark
          key={link.name}
          at={link.active?.locationOf(0) ?? { ...link, heading: 0 }}
          label={link.name}
        >
          {isSwitch(link)
            ? (
              <g class="track-switch" onClick={() => onSwitch(link)}>
                <circle r={SWITCH_RADIUS} />
                <path
                  d={ARROW_PATH}
                  style={{ rotate: `${link.active!.locationOf(0).heading}rad` }}
                />
              </g>
            )
            : <circle class="track-link" r={LINK_RADIUS} />}
        </Mark>
      ))}
      {placeLights(config, layout, lights.map(({ id }) => id)).map((section, index) => {
        const { track, progression } = middleOf(section);
        // A section names its light by an id such as `pad/num`, or by a name such as `num`.
        const light = lights.find(({ id }) =>
          id === section.light || id.endsWith(`/${section.light}`)
        );
        return (
          <Mark
            key={index}
            at={track.locationOf(progression)}
            label={section.light.split("/").at(-1)!}
          >
            <circle
              class="track-light"
              r={LIGHT_RADIUS}
              data-on={light?.on ?? false}
              style={{ "--glow": light?.on ? light.color ?? "" : "" }}
            >
              <title>{section.light}</title>
            </circle>
          </Mark>
        );
      })}
      {children}
    </svg>
  );
}

interface MarkProps {
  at: Pick<TrackLocation, "x" | "y" | "heading">;
  label?: string;
  /** Whether to put the label on the right in the direction of travel, instead of the left. */
  labelOnRight?: boolean;
  children: ComponentChildren;
}

/**
 * Draws a symbol at a point on the map. Its size on the screen does not depend on the layout's
 * size.
 */
export function Mark({ at: { x, y, heading }, label, labelOnRight, children }: MarkProps): VNode {
  const side = labelOnRight ? -1 : 1;
  const labelX = LABEL_DISTANCE.x * side * Math.sin(heading);
  const labelY = -LABEL_DISTANCE.y * side * Math.cos(heading);
  return (
    <g transform={`translate(${x} ${y})`}>
      <g class="track-mark">
        {children}
        {label && <text x={labelX} y={labelY}>{label}</text>}
      </g>
    </g>
  );
}

function pointsAlong(track: Track): TrackLocation[] {
  return Array.from(
    { length: SEGMENTS_PER_TRACK + 1 },
    (_, index) => track.locationOf(index / SEGMENTS_PER_TRACK * track.length),
  );
}

/** Returns the lowest value, and the distance from the lowest to the highest. */
function extentOf(values: number[]): [low: number, size: number] {
  const low = Math.min(...values);
  return [low, Math.max(...values) - low];
}
