import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { useFrames } from "../../../core/panel/mod.ts";
import type { SimulationState } from "../api.ts";
import type { Config } from "../config.ts";
import type { Layout } from "../layout.ts";
import { Mark } from "./map.tsx";

/** How long the vehicles keep moving on the screen without a new state from the service. */
const MAX_EXTRAPOLATION_MS = 3000;

/** Draws the vehicles. Between two states from the service, their positions are extrapolated. */
export function Vehicles(
  { config, layout, state }: { config: Config; layout: Layout; state: SimulationState },
): VNode {
  const receivedAt = useMemo(() => performance.now(), [state]);
  const [now, setNow] = useState(receivedAt);
  useFrames(!state.paused, () => setNow(performance.now()));
  const elapsedMs = Math.min(MAX_EXTRAPOLATION_MS, Math.max(0, now - receivedAt));
  const seconds = state.paused ? 0 : elapsedMs / 1000;

  return (
    <>
      {config.vehicles.map(({ name, speed, color, line }) => {
        const known = state.vehicles.find((vehicle) => vehicle.name === name);
        if (!known) return null;
        const knownTrack = layout.tracks.get(known.track);
        if (!knownTrack) return null;
        // `progression` is the distance from the start of the track.
        const distance = known.progression + speed * seconds;
        const endOfTrack = { track: knownTrack, progression: knownTrack.length };
        const { track, progression } = knownTrack.lookAheadLine(distance, line) ?? endOfTrack;
        const at = track.locationOf(progression);
        return (
          <Mark key={name} at={at}>
            <path
              class="track-vehicle"
              data-track={track.name}
              d="M-11-6H4a6 6 0 0 1 0 12H-11z"
              style={{ color, rotate: `${at.heading}rad` }}
            >
              <title>{name}</title>
            </path>
          </Mark>
        );
      })}
    </>
  );
}
