import type { Actions } from "../actions/actions.ts";
import type { Bus } from "../bus/bus.ts";
import type { Desktop } from "../desktop/desktop.ts";
import type { Devices } from "../input/devices.ts";
import type { Jobs } from "../jobs/jobs.ts";
import type { Arbiter } from "../lights/arbiter.ts";
import type { Log } from "../log/log.ts";
import type { Store } from "../store/store.ts";
import type { ServiceOptions } from "./plugin.ts";

/** The parts of the service that its plugins share. */
export interface Services {
  readonly options: ServiceOptions;
  readonly log: Log;
  readonly store: Store;
  readonly bus: Bus;
  readonly lights: Arbiter;
  readonly devices: Devices;
  readonly actions: Actions;
  readonly desktop: Desktop;
  readonly jobs: Jobs;
}
