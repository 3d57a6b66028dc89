import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useLive } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";
import { type Layout, middleOf, placeLights } from "../layout.ts";
import type { Track, TrackLink, TrackLocation } from "../track.ts";

const PIECES_PER_TRACK = 32;
/** Marks are sized for a layout this wide, and grow with a wider one. */
const USUAL_WIDTH = 460;

interface MapProps {
  config: Config;
  layout: Layout;
  onSwitch(link: TrackLink): void;
  children: ComponentChildren;
}

/** The tracks from above, with their lights, control points and switches. */
export function TrackMap({ config, layout, onSwitch, children }: MapProps): VNode {
  const lights = useLive("lights");
  const tracks = [...layout.tracks.values()];
  const shapes = useMemo(() => tracks.map(shapeOf), [layout]);
  const [left, width] = span([...shapes.flat(), ...layout.links.values()].map(({ x }) => x));
  const [top, height] = span([...shapes.flat(), ...layout.links.values()].map(({ y }) => y));
  const unit = Math.max(width, 2 * height) / USUAL_WIDTH;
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
          at={(link.active?.locationOf(0)) ?? { ...link, heading: 0 }}
          label={link.name}
        >
          {link.outgoing.length > 1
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
      {placeLights(config, layout, lights.map(({ id }) => id)).map((stretch, index) => {
        const { track, progression } = middleOf(stretch);
        const light = lights.find(({ id }) => `/${id}`.endsWith(`/${stretch.light}`));
        return (
          <Mark
            key={index}
            at={track.locationOf(progression)}
            label={stretch.light.split("/").at(-1)!}
          >
            <circle
              class="track-light"
              r={8}
              data-on={light?.on ?? false}
              style={{ "--glow": light?.on && light.color || "" }}
            >
              <title>{stretch.light}</title>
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
  /** Put the label on the right of the way instead of the left. */
  inside?: boolean;
  children: ComponentChildren;
}

/** Something drawn at a place on the map, at the same size whatever the layout's. */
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

function shapeOf(track: Track): TrackLocation[] {
  return Array.from(
    { length: PIECES_PER_TRACK + 1 },
    (_, piece) => track.locationOf(piece / PIECES_PER_TRACK * track.length),
  );
}

function span(values: number[]): [low: number, size: number] {
  const low = Math.min(...values);
  return [low, Math.max(...values) - low];
}
