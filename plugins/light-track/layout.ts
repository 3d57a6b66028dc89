import type { Config } from "./config.ts";
import { Track, TrackLink, type TrackPosition } from "./track.ts";

/** The links and tracks of a config, joined up, by name. The panel builds its own. */
export interface Layout {
  links: Map<string, TrackLink>;
  tracks: Map<string, Track>;
}

/** A light and its stretch of the way: `from` and `to` count along `tracks` laid end to end. */
export interface Stretch {
  light: string;
  tracks: Track[];
  from: number;
  to: number;
}

/** Builds the layout of a valid config. */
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

/** Gives each light its stretch. `present` holds the ids of the lights that are plugged in. */
export function placeLights(config: Config, { tracks }: Layout, present: string[]): Stretch[] {
  const named = new Set(config.tracks.flatMap(({ lights }) => lights));
  const others = present.filter((id) => !named.has(id) && !named.has(id.split("/")[1]));
  const shared = config.tracks.filter(({ otherLights }) => otherLights);
  return [
    ...config.tracks.flatMap(({ name, lights }) => spread(lights, [tracks.get(name)!])),
    ...spread(others, shared.map(({ name }) => tracks.get(name)!)),
  ];
}

function spread(lights: string[], tracks: Track[]): Stretch[] {
  if (tracks.length === 0) return [];
  const each = lengthOf(tracks) / lights.length;
  return lights.map((light, index) => ({
    light,
    tracks,
    from: index * each,
    // The very end, where a vehicle stops if the way does, belongs to the last light.
    to: index === lights.length - 1 ? Infinity : (index + 1) * each,
  }));
}

/** Whether a position lies on a light's stretch. */
export function covers(
  { tracks, from, to }: Stretch,
  { track, progression }: TrackPosition,
): boolean {
  const index = tracks.indexOf(track);
  const along = lengthOf(tracks.slice(0, index)) + progression;
  return index >= 0 && from <= along && along < to;
}

/** The middle of a light's stretch. */
export function middleOf({ tracks, from, to }: Stretch): TrackPosition {
  let progression = (from + Math.min(to, lengthOf(tracks))) / 2;
  let index = 0;
  while (progression > tracks[index].length) progression -= tracks[index++].length;
  return { track: tracks[index], progression };
}

/** The name of the action that throws a link's switch. */
export function switchAction({ name }: TrackLink): string {
  return `light-track.switch.${name}`;
}

function lengthOf(tracks: Track[]): number {
  return tracks.reduce((sum, { length }) => sum + length, 0);
}
