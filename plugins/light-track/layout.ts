import type { Config } from "./config.ts";
import { Track, TrackLink } from "./track.ts";

/**
 * A track layout: the tracks of a config and the links (junctions) that connect them, by name. The
 * service and the panel each build their own copy.
 */
export interface Layout {
  links: Map<string, TrackLink>;
  tracks: Map<string, Track>;
}

/** Builds the layout from a config that has been validated. */
export function buildLayout(config: Config): Layout {
  const links = new Map(config.links.map((link) => [link.name, new TrackLink(link)]));
  const tracks = new Map<string, Track>();
  for (const { name, from, to, turn, lines, controlPoints } of config.tracks) {
    const startLink = links.get(from)!;
    const endLink = links.get(to)!;
    const track = new Track({ name, startLink, endLink, turn: turn * Math.PI / 180 });
    for (const line of lines) startLink.route(line, track);
    for (const { name, at } of controlPoints) {
      track.addControlPoint({ name, progression: at * track.length });
    }
    tracks.set(name, track);
  }
  return { links, tracks };
}

/** Whether a link is a switch in the railway sense, which means that several tracks start there. */
export function isSwitch({ outgoing }: TrackLink): boolean {
  return outgoing.length > 1;
}

/** Returns the name of the action that sets a switch to its next track. */
export function switchActionName({ name }: TrackLink): string {
  return `light-track.switch.${name}`;
}
