import { didYouMean, type LightClaim, type PluginContext, Problem, quote } from "../../core/mod.ts";
import { passed, type Position, type State, switched } from "./api.ts";
import type { Config } from "./config.ts";
import {
  buildLayout,
  covers,
  type Layout,
  placeLights,
  type Stretch,
  switchAction,
} from "./layout.ts";
import type { TrackLink, TrackPosition } from "./track.ts";
import { Vehicle } from "./vehicle.ts";

const FRAME_MS = 40;
/** After a longer stall the vehicles go on from where they were, and skip nothing. */
const MAX_FRAMES_AT_ONCE = 5;

/** Runs the vehicles of a config, and shows them on the lights. */
export class Railway {
  #ctx: PluginContext<Config>;
  #layer: LightClaim;
  #layout: Layout;
  #switches: TrackLink[];
  #vehicles: Vehicle[];
  #stretches: Stretch[] = [];
  /** What each light was last asked to show. */
  #shown = new Map<string, string | false>();
  #frames: Disposable | undefined;
  #paused = false;

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
    this.#layer = ctx.lights.claim({ priority: 5 });
    const { links, tracks } = this.#layout = buildLayout(ctx.config);
    this.#switches = [...links.values()].filter(({ outgoing }) => outgoing.length > 1);
    this.#vehicles = ctx.config.vehicles.map((each) => new Vehicle(each, tracks.get(each.track)!));
    this.#addActions();
    this.#place();
    ctx.on("device.*", () => this.#place());
    this.#schedule();
  }

  get state(): State {
    return {
      paused: this.#paused,
      switches: this.#switches.map(settingOf),
      vehicles: this.#vehicles.map((each) => ({ name: each.settings.name, ...describe(each) })),
    };
  }

  /** The places `distance` from the start of the track `name`. */
  lookAhead(
    name: string,
    { distance, paths, line }: { distance: number; paths: "all" | "active"; line?: string },
  ): Position[] {
    const track = this.#layout.tracks.get(name);
    if (!track) {
      const guess = didYouMean(name, this.#layout.tracks.keys());
      throw new Problem(404, `There is no track ${quote(name)}.${guess}`);
    }
    try {
      if (paths === "all" && line === undefined) return track.lookAheadAll(distance).map(describe);
      const position = track.lookAheadLine(distance, line);
      return position ? [describe(position)] : [];
    } catch (error) {
      throw error instanceof RangeError ? new Problem(422, `distance: ${error.message}.`) : error;
    }
  }

  #addActions(): void {
    this.#ctx.actions.add({
      name: "light-track.pause",
      title: "Pause the light track",
      description: "Stops the vehicles, or lets them go on.",
      icon: "pause",
      run: () => {
        this.#paused = !this.#paused;
        this.#schedule();
      },
    });
    for (const link of this.#switches) {
      this.#ctx.actions.add({
        name: switchAction(link),
        title: `Throw switch ${link.name}`,
        description: `Chooses the next of ${link.outgoing.map(({ name }) => name).join(", ")}.`,
        icon: "track",
        run: () => {
          link.switch();
          this.#ctx.emit(switched, settingOf(link));
        },
      });
    }
  }

  /** Keeps the timer running just while something moves. */
  #schedule(): void {
    if (this.#paused || this.#vehicles.every(({ stopped }) => stopped)) {
      this.#frames?.[Symbol.dispose]();
      this.#frames = undefined;
      return;
    }
    let previous = 0;
    this.#frames ??= this.#ctx.every(FRAME_MS, (tick) => {
      this.#drive(Math.min(tick - previous, MAX_FRAMES_AT_ONCE) * FRAME_MS / 1000);
      previous = tick;
    });
  }

  #drive(seconds: number): void {
    for (const vehicle of this.#vehicles) {
      vehicle.drive(seconds, (point, track) => {
        this.#ctx.emit(passed, {
          point: point.name,
          vehicle: vehicle.settings.name,
          track: track.name,
        });
      });
    }
    this.#show();
    this.#schedule();
  }

  #place(): void {
    const present = this.#ctx.lights.list().filter(({ missing }) => !missing).map(({ id }) => id);
    this.#stretches = placeLights(this.#ctx.config, this.#layout, present);
    this.#show();
  }

  #show(): void {
    const wanted = new Map<string, string | false>();
    for (const stretch of this.#stretches) {
      const vehicle = this.#vehicles.find((vehicle) => covers(stretch, vehicle));
      wanted.set(stretch.light, wanted.get(stretch.light) || (vehicle?.settings.color ?? false));
    }
    const before = this.#shown;
    this.#shown = wanted;
    for (const light of before.keys()) if (!wanted.has(light)) this.#layer.unset(light);
    for (const [light, value] of wanted) {
      if (before.get(light) !== value) this.#layer.set(light, value);
    }
  }
}

function describe({ track, progression }: TrackPosition): Position {
  return { track: track.name, progression };
}

function settingOf({ name, active }: TrackLink): State["switches"][number] {
  return { link: name, track: active!.name };
}
