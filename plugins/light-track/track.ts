import { walk } from "./walk.ts";

/** A marked place on a track. */
export interface ControlPoint {
  /** What it is called. */
  readonly name: string;
  /** Its distance from the track's start. */
  readonly progression: number;
}

/** A place on some track. */
export interface TrackPosition {
  /** The track. */
  readonly track: Track;
  /** The distance from its start. */
  readonly progression: number;
}

/** A point in space, and the way that a track runs there. */
export interface TrackLocation {
  /** The first coordinate. */
  x: number;
  /** The second coordinate. */
  y: number;
  /** The height. */
  z: number;
  /** Radians from the x axis toward the y axis. */
  heading: number;
  /** Radians of climb. */
  pitch: number;
}

/** What a track is made from. */
export interface TrackOptions {
  /** What it is called. */
  name: string;
  /** Where it starts. */
  startLink: TrackLink;
  /** Where it ends. */
  endLink: TrackLink;
  /** The radians by which it bends, as an arc of a circle; less than a full turn. Defaults to 0. */
  turn?: number;
  /** Its length for vehicles. Defaults to the length of its shape. */
  length?: number;
}

/**
 * A one-way piece of track between two links. A place on it is a progression: the distance from
 * its start.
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
  /** What it is called. */
  readonly name: string;
  /** Where it starts. */
  readonly startLink: TrackLink;
  /** Where it ends. */
  readonly endLink: TrackLink;
  /** The progression at its end. */
  readonly length: number;
  #turn: number;
  /** The length of its shape, seen from above. */
  #run: number;
  #controlPoints: readonly ControlPoint[] = [];
  #vehicles = new Set<object>();

  /** Makes the track and joins it to its links. Throws if it has no length. */
  constructor({ name, startLink, endLink, turn = 0, length }: TrackOptions) {
    if (!(Math.abs(turn) < 2 * Math.PI)) {
      throw new RangeError(`Cannot bend "${name}" by ${turn} radians: stay below a full turn`);
    }
    this.name = name;
    this.startLink = startLink;
    this.endLink = endLink;
    this.#turn = turn;
    this.#run = Math.hypot(endLink.x - startLink.x, endLink.y - startLink.y) / chordPerArc(turn);
    this.length = length ?? Math.hypot(this.#run, endLink.z - startLink.z);
    if (!(this.length > 0 && this.length < Infinity)) {
      throw new RangeError(`Cannot give "${name}" the length ${this.length}: it must be above 0`);
    }
    startLink.outgoing.push(this);
    endLink.incoming.push(this);
  }

  /** Its control points, by progression. */
  get controlPoints(): readonly ControlPoint[] {
    return this.#controlPoints;
  }

  /** Adds a control point. Throws if it lies off the track. */
  addControlPoint(point: ControlPoint): void {
    this.#check(point.progression);
    this.#controlPoints = [...new Set(this.#controlPoints).add(point)]
      .sort((a, b) => a.progression - b.progression);
  }

  /** Removes a control point, if it is there. */
  removeControlPoint(point: ControlPoint): void {
    this.#controlPoints = this.#controlPoints.filter((other) => other !== point);
  }

  /** The control points from `start` to `start + length`, both included, by progression. */
  controlPointsOn(start: number, length: number): ControlPoint[] {
    const [low, high] = length < 0 ? [start + length, start] : [start, start + length];
    return this.#controlPoints.filter(({ progression }) =>
      low <= progression && progression <= high
    );
  }

  /** The vehicles whose front is on it, in the order that they came. */
  get vehicles(): readonly object[] {
    return [...this.#vehicles];
  }

  /** Notes that a vehicle's front has come onto it. */
  addVehicle(vehicle: object): void {
    this.#vehicles.add(vehicle);
  }

  /** Notes that a vehicle's front has left it. */
  removeVehicle(vehicle: object): void {
    this.#vehicles.delete(vehicle);
  }

  /** Where to draw a progression. Throws if it lies off the track. */
  locationOf(progression: number): TrackLocation {
    this.#check(progression);
    const { startLink: start, endLink: end } = this;
    const fraction = progression / this.length;
    const turned = this.#turn * fraction;
    const initial = Math.atan2(end.y - start.y, end.x - start.x) - this.#turn / 2;
    const chord = this.#run * fraction * chordPerArc(turned);
    return {
      x: start.x + chord * Math.cos(initial + turned / 2),
      y: start.y + chord * Math.sin(initial + turned / 2),
      z: start.z + fraction * (end.z - start.z),
      heading: initial + turned,
      pitch: Math.atan2(end.z - start.z, this.#run),
    };
  }

  /**
   * Every place that is `delta` past this track's start, or before it if negative, however the
   * switches are set. Throws if the paths branch more than 10,000 times on the way.
   */
  lookAheadAll(delta: number): TrackPosition[] {
    if (!(delta < 0 && delta > -Infinity)) return this.#ahead(delta, (link) => link.outgoing);
    return walk<Track>(this, this.length - delta, (track) => track.startLink.incoming)
      .map(([track, fromEnd]) => ({ track, progression: track.length - fromEnd }));
  }

  /** The place `delta` past this track's start as the switches are set, unless the way ends. */
  lookAheadActive(delta: number): TrackPosition | undefined {
    return this.lookAheadLine(delta, undefined);
  }

  /** The place `delta` past this track's start for a vehicle of `line`, unless the way ends. */
  lookAheadLine(delta: number, line: string | undefined): TrackPosition | undefined {
    return this.#ahead(delta, (link) => link.active ? [link.next(line)!] : [])[0];
  }

  #ahead(delta: number, ways: (link: TrackLink) => Track[]): TrackPosition[] {
    if (!(delta >= 0 && delta < Infinity)) {
      throw new RangeError(`Cannot look ahead by ${delta}: it must be finite and 0 or more`);
    }
    return walk<Track>(this, delta, (track) => ways(track.endLink))
      .map(([track, progression]) => ({ track, progression }));
  }

  #check(progression: number): void {
    if (progression >= 0 && progression <= this.length) return;
    throw new RangeError(`Cannot find ${progression} on "${this.name}": it is ${this.length} long`);
  }
}

/**
 * A place where tracks meet. If several start from it, it is a switch. See `Track` for an example.
 */
export class TrackLink {
  /** What it is called. */
  readonly name: string;
  /** Its first coordinate. */
  readonly x: number;
  /** Its second coordinate. */
  readonly y: number;
  /** Its height. */
  readonly z: number;
  /** The tracks that end here. A track enters itself when it is made. */
  readonly incoming: Track[] = [];
  /** The tracks that start here. A track enters itself when it is made. */
  readonly outgoing: Track[] = [];
  #active: Track | undefined;
  #lines = new Map<string, Track>();

  /** `z` defaults to 0. */
  constructor({ name, x, y, z = 0 }: { name: string; x: number; y: number; z?: number }) {
    this.name = name;
    this.x = x;
    this.y = y;
    this.z = z;
  }

  /** The track that the switch is set to: at first, the first. Undefined at a dead end. */
  get active(): Track | undefined {
    return this.#active ?? this.outgoing[0];
  }

  /** Sets the switch to `track`, or else to the one after the active one. */
  switch(track?: Track): void {
    this.#active = track
      ? this.#own(track)
      : this.outgoing[(this.outgoing.indexOf(this.active!) + 1) % this.outgoing.length];
  }

  /** Sends the vehicles of `line` onto `track`, however the switch is set. */
  route(line: string, track: Track): void {
    this.#lines.set(line, this.#own(track));
  }

  /** The track that a vehicle of `line` takes: the active one, unless the line has a route. */
  next(line?: string): Track | undefined {
    return (line === undefined ? undefined : this.#lines.get(line)) ?? this.active;
  }

  #own(track: Track): Track {
    if (this.outgoing.includes(track)) return track;
    throw new RangeError(`Cannot lead "${this.name}" to "${track.name}", which starts elsewhere`);
  }
}

/** How much shorter the straight way is than an arc that turns by `angle`. */
function chordPerArc(angle: number): number {
  return angle === 0 ? 1 : Math.sin(angle / 2) / (angle / 2);
}
