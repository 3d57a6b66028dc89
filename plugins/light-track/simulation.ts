import { didYouMean, type LightClaim, type PluginContext, Problem, quote } from "../../core/mod.ts";
import { type PositionJson, type SimulationState, trackPassed, trackSwitched } from "./api.ts";
import type { Config } from "./config.ts";
import { buildLayout, isSwitch, type Layout, switchActionName } from "./layout.ts";
import { type LightSection, placeLights, sectionContains } from "./light_sections.ts";
import type { TrackLink, TrackPosition } from "./track.ts";
import { Vehicle } from "./vehicle.ts";

const FRAME_MS = 40;
/** The priority is low, so that signals show above the vehicles. */
const CLAIM_PRIORITY = 5;
/** After a longer stall, the vehicles continue from where they were instead of jumping ahead. */
const MAX_CATCH_UP_FRAMES = 5;

/** Moves the vehicles of a config along its tracks, and shows them on the lights. */
export class Simulation {
  #ctx: PluginContext<Config>;
  #claim: LightClaim;
  #layout: Layout;
  /** The junctions where several tracks start. */
  #switches: TrackLink[];
  #vehicles: Vehicle[];
  #sections: LightSection[] = [];
  /** The colour that was last set on each light, or false for off. */
  #lightValues = new Map<string, string | false>();
  #frameTimer: Disposable | undefined;
  #isPaused = false;

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
    this.#claim = ctx.lights.claim({ priority: CLAIM_PRIORITY });
    this.#layout = buildLayout(ctx.config);
    const { links, tracks } = this.#layout;
    this.#switches = [...links.values()].filter(isSwitch);
    this.#vehicles = ctx.config.vehicles.map((settings) => {
      return new Vehicle(settings, tracks.get(settings.track)!);
    });
    this.#addActions();
    this.#placeLights();
    ctx.on("device.*", () => this.#placeLights());
    this.#updateTimer();
  }

  get state(): SimulationState {
    return {
      paused: this.#isPaused,
      switches: this.#switches.map(switchToJson),
      vehicles: this.#vehicles.map((vehicle) => ({
        name: vehicle.settings.name,
        ...positionToJson(vehicle),
      })),
    };
  }

  /** Returns the positions that are `distance` from the start of the track called `name`. */
  lookAhead(
    name: string,
    { distance, paths, line }: { distance: number; paths: "all" | "active"; line?: string },
  ): PositionJson[] {
    const track = this.#layout.tracks.get(name);
    if (!track) {
      const suggestion = didYouMean(name, this.#layout.tracks.keys()).trim();
      throw new Problem(404, {
        code: "track-not-found",
        cause: `There is no track ${quote(name)}.`,
        fix: suggestion || 'Use the name of one of the "tracks" in the config.',
      });
    }
    try {
      if (paths === "all" && line === undefined) {
        return track.lookAheadAll(distance).map(positionToJson);
      }
      const position = track.lookAheadLine(distance, line);
      return position ? [positionToJson(position)] : [];
    } catch (error) {
      throw error instanceof RangeError ? new Problem(422, `distance: ${error.message}.`) : error;
    }
  }

  #addActions(): void {
    this.#ctx.actions.add({
      name: "light-track.pause",
      title: "Pause the light track",
      description: "Pauses or resumes the vehicles.",
      icon: "pause",
      run: () => {
        this.#isPaused = !this.#isPaused;
        this.#updateTimer();
      },
    });
    for (const link of this.#switches) {
      const trackNames = link.outgoing.map(({ name }) => name).join(", ");
      this.#ctx.actions.add({
        name: switchActionName(link),
        title: `Throw switch ${link.name}`,
        description: `Sets the switch to the next of its tracks: ${trackNames}.`,
        icon: "track",
        run: () => {
          link.switch();
          this.#ctx.emit(trackSwitched, switchToJson(link));
        },
      });
    }
  }

  /** Starts or stops the timer, so that it runs only while a vehicle is moving. */
  #updateTimer(): void {
    if (this.#isPaused || this.#vehicles.every(({ isStopped }) => isStopped)) {
      this.#frameTimer?.[Symbol.dispose]();
      this.#frameTimer = undefined;
      return;
    }
    let previousTick = 0;
    this.#frameTimer ??= this.#ctx.every(FRAME_MS, (tick) => {
      // `tick` counts the intervals since the timer started, including any that were skipped.
      const frames = Math.min(tick - previousTick, MAX_CATCH_UP_FRAMES);
      this.#advance(frames * FRAME_MS / 1000);
      previousTick = tick;
    });
  }

  #advance(seconds: number): void {
    for (const vehicle of this.#vehicles) {
      vehicle.drive(seconds, (point, track) => {
        this.#ctx.emit(trackPassed, {
          point: point.name,
          vehicle: vehicle.settings.name,
          track: track.name,
        });
      });
    }
    this.#updateLights();
    this.#updateTimer();
  }

  #placeLights(): void {
    const usableLights = this.#ctx.lights.list().filter(({ missing }) => !missing);
    this.#sections = placeLights(this.#ctx.config, this.#layout, usableLights.map(({ id }) => id));
    this.#updateLights();
  }

  #updateLights(): void {
    const values = new Map<string, string | false>();
    for (const section of this.#sections) {
      // A light can have several sections. The first one that has a vehicle sets the colour.
      if (values.get(section.light)) continue;
      const vehicle = this.#vehicles.find((vehicle) => sectionContains(section, vehicle));
      values.set(section.light, vehicle?.settings.color ?? false);
    }
    const previousValues = this.#lightValues;
    this.#lightValues = values;
    for (const light of previousValues.keys()) {
      if (!values.has(light)) this.#claim.unset(light);
    }
    for (const [light, value] of values) {
      if (previousValues.get(light) !== value) this.#claim.set(light, value);
    }
  }
}

function positionToJson({ track, progression }: TrackPosition): PositionJson {
  return { track: track.name, progression };
}

function switchToJson({ name, active }: TrackLink): SimulationState["switches"][number] {
  return { link: name, track: active!.name };
}
