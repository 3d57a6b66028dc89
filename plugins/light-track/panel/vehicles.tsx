import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { useFrames } from "../../../core/panel/mod.ts";
import type { State } from "../api.ts";
import type { Config } from "../config.ts";
import type { Layout } from "../layout.ts";
import { Mark } from "./map.tsx";

/** How long the vehicles go on by themselves when the service says nothing. */
const MAX_GUESS_MS = 3000;

/** The vehicles. Between two states from the service, each is drawn where it will have got to. */
export function Vehicles(
  { config, layout, state }: { config: Config; layout: Layout; state: State },
): VNode {
  const received = useMemo(() => performance.now(), [state]);
  const [now, setNow] = useState(received);
  useFrames(!state.paused, () => setNow(performance.now()));
  const seconds = state.paused ? 0 : Math.min(MAX_GUESS_MS, Math.max(0, now - received)) / 1000;

  return (
    <>
      {config.vehicles.map(({ name, speed, color, line }) => {
        const known = state.vehicles.find((vehicle) => vehicle.name === name);
        const start = known && layout.tracks.get(known.track);
        if (!start) return null;
        const { track, progression } =
          start.lookAheadLine(known.progression + speed * seconds, line) ??
            { track: start, progression: start.length };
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
