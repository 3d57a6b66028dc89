import type { Config } from "./config.ts";
import type { ControlPoint, Track, TrackPosition } from "./track.ts";

/** A dot that moves along the tracks until it reaches a dead end. */
export class Vehicle implements TrackPosition {
  /** The distance from the start of `track`. */
  progression: number;
  /**
   * The control points (named positions) that the previous move passed. A point exactly where one
   * move ends and the next begins must be reported only once.
   */
  #reportedPoints: ControlPoint[] = [];

  constructor(readonly settings: Config["vehicles"][number], public track: Track) {
    this.progression = settings.at * track.length;
    track.addVehicle(this);
  }

  /** Whether the vehicle will never move again. */
  get isStopped(): boolean {
    const { length, endLink } = this.track;
    const isAtDeadEnd = this.progression === length && !endLink.active;
    return this.settings.speed === 0 || isAtDeadEnd;
  }

  /** Moves the vehicle for `seconds`, and calls `onPass` for each control point that it passes. */
  drive(seconds: number, onPass: (point: ControlPoint, track: Track) => void): void {
    let remaining = this.settings.speed * seconds;
    while (remaining > 0) {
      const { track, progression: start } = this;
      const points = track.controlPointsOn(start, remaining);
      for (const point of points) {
        if (!this.#reportedPoints.includes(point)) onPass(point, track);
      }
      this.#reportedPoints = points;
      this.progression = Math.min(track.length, start + remaining);

      remaining = start + remaining - track.length;
      const nextTrack = track.endLink.next(this.settings.line);
      if (remaining <= 0 || !nextTrack) return;
      track.removeVehicle(this);
      nextTrack.addVehicle(this);
      this.track = nextTrack;
      this.progression = 0;
    }
  }
}
