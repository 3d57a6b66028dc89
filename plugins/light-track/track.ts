import { walk } from "./walk.ts";

/** A named position on a track, such as a station. */
export interface ControlPoint {
  /** The name of the point. */
  readonly name: string;
  /** The distance from the start of the track. */
  readonly progression: number;
}

/** A position on a particular track. */
export interface TrackPosition {
  /** The track. */
  readonly track: Track;
  /** The distance from the start of the track. */
  readonly progression: number;
}

/** A point in space, and the direction of a track at that point. */
export interface TrackLocation {
  /** The x coordinate. */
  x: number;
  /** The y coordinate. */
  y: number;
  /** The height. */
  z: number;
  /** The direction seen from above, in radians from the x axis toward the y axis. */
  heading: number;
  /** The upward slope, in radians. */
  pitch: number;
}

/** The arguments of the `Track` constructor. */
export interface TrackOptions {
  /** The name of the track. */
  name: string;
  /** The link where the track starts. */
  startLink: TrackLink;
  /** The link where the track ends. */
  endLink: TrackLink;
  /**
   * How far the track bends as a circular arc, in radians. Must be less than a full turn. Defaults
   * to 0.
   */
  turn?: number;
  /** The distance that vehicles travel on the track. Defaults to its geometric length. */
  length?: number;
}

/**
 * A one-way piece of track between two links, which are junctions. A position on a track is given
 * as a progression, which is the distance from the track's start.
 *
 * @example
 * ```ts
 * const west = new TrackLink({ name: "west", x: 0, y: 0 });
 * const east = new TrackLink({ name: "east", x: 100, y: 0 });
 * const out = new Track({ name: "out", startLink: west, endLink: east });
 * new Track({ name: "back", startLink: east, endLink: west, turn: Math.PI });
 * out.lookAheadActive(130); // 30 along "back"
 * ```
 */
export class Track {
  /** The name of the track. */
  readonly name: string;
  /** The link where the track starts. */
  readonly startLink: TrackLink;
  /** The link where the track ends. */
  readonly endLink: TrackLink;
  /** The length of the track, which is the progression at its end. */
  readonly length: number;
  #turn: number;
  /** The geometric length as seen from above, ignoring any slope. */
  #horizontalLength: number;
  #controlPoints: readonly ControlPoint[] = [];
  #vehicles = new Set<object>();

  /** Creates the track and connects it to its links. Throws if its length is 0. */
  constructor({ name, startLink, endLink, turn = 0, length }: TrackOptions) {
    if (!(Math.abs(turn) < 2 * Math.PI)) {
      throw new RangeError(
        `Cannot bend "${name}" by ${turn} radians: it must be less than a full turn`,
      );
    }
    this.name = name;
    this.startLink = startLink;
    this.endLink = endLink;
    this.#turn = turn;
    this.#horizontalLength = Math.hypot(endLink.x - startLink.x, endLink.y - startLink.y) /
      chordPerArc(turn);
    this.length = length ?? Math.hypot(this.#horizontalLength, endLink.z - startLink.z);
    if (!(this.length > 0 && this.length < Infinity)) {
      throw new RangeError(`Cannot give "${name}" the length ${this.length}: it must be above 0`);
    }
    startLink.outgoing.push(this);
    endLink.incoming.push(this);
  }

  /** The control points, sorted by progression. */
  get controlPoints(): readonly ControlPoint[] {
    return this.#controlPoints;
  }

  /** Adds a control point. Throws if the progression is outside the track. */
  addControlPoint(point: ControlPoint): void {
    this.#validateProgression(point.progression);
    this.#controlPoints = [...new Set(this.#controlPoints).add(point)]
      .sort((a, b) => a.progression - b.progression);
  }

  /** Removes a control point. Does nothing if the track does not have it. */
  removeControlPoint(point: ControlPoint): void {
    this.#controlPoints = this.#controlPoints.filter((other) => other !== point);
  }

  /**
   * Returns the control points from `start` to `start + length` inclusive, sorted by progression.
   */
  controlPointsOn(start: number, length: number): ControlPoint[] {
    const end = start + length;
    const low = Math.min(start, end);
    const high = Math.max(start, end);
    return this.#controlPoints.filter(({ progression }) =>
      low <= progression && progression <= high
    );
  }

  /** The vehicles whose front is on this track, in order of arrival. */
  get vehicles(): readonly object[] {
    return [...this.#vehicles];
  }

  /** Records that the front of a vehicle has entered this track. */
  addVehicle(vehicle: object): void {
    this.#vehicles.add(vehicle);
  }

  /** Records that the front of a vehicle has left this track. */
  removeVehicle(vehicle: object): void {
    this.#vehicles.delete(vehicle);
  }

  /** Returns the point in space for a progression. Throws if that is outside the track. */
  locationOf(progression: number): TrackLocation {
    this.#validateProgression(progression);
    const { startLink: start, endLink: end } = this;
    const fraction = progression / this.length;
    const turnSoFar = this.#turn * fraction;
    const startHeading = Math.atan2(end.y - start.y, end.x - start.x) - this.#turn / 2;
    // The chord is the straight line from the start to the point. Its direction is halfway between
    // the headings at its two ends.
    const chord = this.#horizontalLength * fraction * chordPerArc(turnSoFar);
    return {
      x: start.x + chord * Math.cos(startHeading + turnSoFar / 2),
      y: start.y + chord * Math.sin(startHeading + turnSoFar / 2),
      z: start.z + fraction * (end.z - start.z),
      heading: startHeading + turnSoFar,
      pitch: Math.atan2(end.z - start.z, this.#horizontalLength),
    };
  }

  /**
   * Returns every position that is `delta` past the start of this track, following all paths
   * regardless of the switches. A negative `delta` looks backward. Throws if the paths branch more
   * than 10,000 times.
   */
  lookAheadAll(delta: number): TrackPosition[] {
    const isBackward = delta < 0 && delta > -Infinity;
    if (!isBackward) return this.#walkForward(delta, (link) => link.outgoing);
    // A backward walk enters each track at its end, so it measures distances from there.
    return walk<Track>(this, this.length - delta, (track) => track.startLink.incoming)
      .map(([track, fromEnd]) => ({ track, progression: track.length - fromEnd }));
  }

  /**
   * Returns the position that is `delta` past the start of this track, following the switches as
   * they are set. Returns undefined if the path ends before that.
   */
  lookAheadActive(delta: number): TrackPosition | undefined {
    return this.lookAheadLine(delta, undefined);
  }

  /**
   * Like `lookAheadActive`, but follows the route of `line` wherever `TrackLink.route` has set one.
   */
  lookAheadLine(delta: number, line: string | undefined): TrackPosition | undefined {
    return this.#walkForward(delta, (link) => link.active ? [link.next(line)!] : [])[0];
  }

  #walkForward(delta: number, nextTracks: (link: TrackLink) => Track[]): TrackPosition[] {
    if (!(delta >= 0 && delta < Infinity)) {
      throw new RangeError(`Cannot look ahead by ${delta}: it must be finite and 0 or more`);
    }
    return walk<Track>(this, delta, (track) => nextTracks(track.endLink))
      .map(([track, progression]) => ({ track, progression }));
  }

  #validateProgression(progression: number): void {
    if (progression >= 0 && progression <= this.length) return;
    throw new RangeError(`Cannot find ${progression} on "${this.name}": it is ${this.length} long`);
  }
}

/**
 * A junction, where tracks meet. A link where several tracks start is a switch, as on a railway.
 * See `Track` for an example.
 */
export class TrackLink {
  /** The name of the link. */
  readonly name: string;
  /** The x coordinate. */
  readonly x: number;
  /** The y coordinate. */
  readonly y: number;
  /** The height. */
  readonly z: number;
  /** The tracks that end here. The `Track` constructor adds to this list. */
  readonly incoming: Track[] = [];
  /** The tracks that start here. The `Track` constructor adds to this list. */
  readonly outgoing: Track[] = [];
  #active: Track | undefined;
  #trackByLine = new Map<string, Track>();

  /** Creates a link that has no tracks yet. `z` defaults to 0. */
  constructor({ name, x, y, z = 0 }: { name: string; x: number; y: number; z?: number }) {
    this.name = name;
    this.x = x;
    this.y = y;
    this.z = z;
  }

  /**
   * The track that the switch is set to, initially the first outgoing one. Undefined at a dead end.
   */
  get active(): Track | undefined {
    return this.#active ?? this.outgoing[0];
  }

  /** Sets the switch to `track`. Without an argument, sets it to the next outgoing track. */
  switch(track?: Track): void {
    if (track) {
      this.#validateOutgoing(track);
      this.#active = track;
    } else {
      const nextIndex = (this.outgoing.indexOf(this.active!) + 1) % this.outgoing.length;
      this.#active = this.outgoing[nextIndex];
    }
  }

  /**
   * Sends the vehicles of `line` onto `track`, regardless of the switch. A line is a name for
   * vehicles that share a route, such as `express`.
   */
  route(line: string, track: Track): void {
    this.#validateOutgoing(track);
    this.#trackByLine.set(line, track);
  }

  /**
   * Returns the track that a vehicle of `line` takes: the line's route if it has one here, and
   * otherwise the active track.
   */
  next(line?: string): Track | undefined {
    if (line === undefined) return this.active;
    return this.#trackByLine.get(line) ?? this.active;
  }

  #validateOutgoing(track: Track): void {
    if (this.outgoing.includes(track)) return;
    throw new RangeError(
      `Cannot connect "${this.name}" to "${track.name}", which starts elsewhere`,
    );
  }
}

/** Returns the ratio of the chord to the length of a circular arc that turns by `angle`. */
function chordPerArc(angle: number): number {
  return angle === 0 ? 1 : Math.sin(angle / 2) / (angle / 2);
}
