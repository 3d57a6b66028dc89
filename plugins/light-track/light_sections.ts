/**
 * Divides the tracks into sections. Each section has one light, which is on while a vehicle is in
 * the section. A `progression` is a distance from the start of one track.
 *
 * @module
 */

import type { Config } from "./config.ts";
import type { Layout } from "./layout.ts";
import type { Track, TrackPosition } from "./track.ts";

/** The section of one light. `from` and `to` are distances along `tracks`, joined end to end. */
export interface LightSection {
  light: string;
  tracks: Track[];
  from: number;
  to: number;
}

/**
 * Returns the sections of all lights. A track is divided among the lights that it lists. The lights
 * in `pluggedInIds` that no track lists are spread over the tracks that have `otherLights`.
 */
export function placeLights(
  config: Config,
  { tracks }: Layout,
  pluggedInIds: string[],
): LightSection[] {
  const listed = new Set(config.tracks.flatMap(({ lights }) => lights));
  const otherLights = pluggedInIds.filter((id) => !listed.has(id) && !listed.has(id.split("/")[1]));
  const tracksForOtherLights = config.tracks
    .filter((track) => track.otherLights)
    .map(({ name }) => tracks.get(name)!);
  return [
    ...config.tracks.flatMap(({ name, lights }) => divideEvenly([tracks.get(name)!], lights)),
    ...divideEvenly(tracksForOtherLights, otherLights),
  ];
}

/** Whether a position is inside a section. */
export function sectionContains(
  { tracks, from, to }: LightSection,
  { track, progression }: TrackPosition,
): boolean {
  const index = tracks.indexOf(track);
  if (index < 0) return false;
  const distance = totalLength(tracks.slice(0, index)) + progression;
  return from <= distance && distance < to;
}

/** Returns the position in the middle of a section. */
export function middleOf({ tracks, from, to }: LightSection): TrackPosition {
  let progression = (from + Math.min(to, totalLength(tracks))) / 2;
  let index = 0;
  while (progression > tracks[index].length) {
    progression -= tracks[index].length;
    index++;
  }
  return { track: tracks[index], progression };
}

function divideEvenly(tracks: Track[], lights: string[]): LightSection[] {
  if (tracks.length === 0) return [];
  const sectionLength = totalLength(tracks) / lights.length;
  return lights.map((light, index) => ({
    light,
    tracks,
    from: index * sectionLength,
    // The last section must include the very end, where a vehicle stops at a dead end.
    to: index === lights.length - 1 ? Infinity : (index + 1) * sectionLength,
  }));
}

function totalLength(tracks: Track[]): number {
  return tracks.reduce((sum, { length }) => sum + length, 0);
}
