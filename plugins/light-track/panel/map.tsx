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
  const unit = Math.max(width, 2 * height) / REFERENCE_WIDTH;
  const margin = 52 * unit;

  return (
    <svg
      class="track-map"
      role="img"
      aria-label="The layout of the tracks"
      viewBox={`${left - margin} ${top - margin} ${width + 2 * margin} ${height + 2 * margin}`}
      style={{ "--unit": unit }}
    >
      {tracks.map((track, index) => {
        const points = shapes[index].map(({ x, y }) => `${x},${y}`).join(" ");
        return (
          <g key={track.name} class="track-way" data-active={track.startLink.active === track}>
            <title>{track.name}</title>
            <polyline class="track-sleepers" points={points} />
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
            inside
          >
            <path class="track-point" d="M0-7L7 0L0 7L-7 0z" />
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
                <circle r={9} />
                <path
                  d="M-4 0h8M1-3l3 3-3 3"
                  style={{ rotate: `${link.active!.locationOf(0).heading}rad` }}
                />
              </g>
            )
            : <circle class="track-link" r={3.5} />}
        </Mark>
      ))}
      {placeLights(config, layout, lights.map(({ id }) => id)).map((section, index) => {
        const { track, progression } = middleOf(section);
        const light = lights.find(({ id }) => `/${id}`.endsWith(`/${section.light}`));
        return (
          <Mark
            key={index}
            at={track.locationOf(progression)}
            label={section.light.split("/").at(-1)!}
          >
            <circle
              class="track-light"
              r={8}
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
  /** Whether to put the label on the right of the track instead of the left. */
  inside?: boolean;
  children: ComponentChildren;
}

/**
 * Draws a symbol at a point on the map. Its size on the screen does not depend on the layout's
 * size.
 */
export function Mark({ at: { x, y, heading }, label, inside, children }: MarkProps): VNode {
  const side = inside ? -1 : 1;
  return (
    <g transform={`translate(${x} ${y})`}>
      <g class="track-mark">
        {children}
        {label && (
          <text x={27 * side * Math.sin(heading)} y={-20 * side * Math.cos(heading)}>{label}</text>
        )}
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

function extentOf(values: number[]): [low: number, size: number] {
  const low = Math.min(...values);
  return [low, Math.max(...values) - low];
}
