import { join } from "node:path";
import { Actions } from "./actions/actions.ts";
import { Bus } from "./bus/bus.ts";
import { Journal } from "./bus/journal.ts";
import { Desktop } from "./desktop/desktop.ts";
import { Host } from "./host/host.ts";
import type { ServiceOptions } from "./host/plugin.ts";
import { Devices } from "./input/devices.ts";
import { addVirtualKeyboard } from "./input/virtual_keyboard.ts";
import { Arbiter } from "./lights/arbiter.ts";
import { Store } from "./store/store.ts";
import { messageOf } from "./util/problem.ts";

/** Options of a new {@linkcode Core}. */
export interface CoreOptions extends Partial<ServiceOptions> {
  /** Receives each line of the log. Defaults to standard error. */
  log?: (line: string) => void;
}

/** The service without its plugins and its HTTP server: the parts that they share, wired up. */
export class Core implements AsyncDisposable {
  readonly options: ServiceOptions;
  readonly log: (line: string) => void;
  readonly store: Store;
  readonly bus: Bus;
  readonly lights: Arbiter;
  readonly devices: Devices;
  readonly actions: Actions;
  readonly desktop = new Desktop();
  readonly journal: Journal;
  readonly host: Host;

  constructor({ dataDir, allowCommands = false, realtime, log = console.error }: CoreOptions = {}) {
    // Counting from the clock keeps one run's numbers apart from the next's, so a reader that
    // resumes after a restart is told of the gap.
    const firstSeq = Date.now() * 1000;
    this.options = { dataDir, allowCommands, realtime };
    this.log = log;
    this.store = new Store(dataDir === undefined ? ":memory:" : join(dataDir, "blinkbus.db"));
    this.bus = new Bus({
      firstSeq,
      onError: (error, event, owner) =>
        log(`${owner ?? event.source}: on ${event.type}: ${messageOf(error)}`),
    });
    this.lights = new Arbiter(
      this.bus,
      (error, light) => log(`${light}: ${messageOf(error)}`),
      this.store.state("core:excluded-lights"),
    );
    this.devices = new Devices(this.bus, this.lights, this.store.state("core:shared-devices"));
    this.actions = new Actions(this.bus, this.store.state("core:disabled-actions"));
    this.journal = new Journal(this.bus, firstSeq, (event) => this.devices.makePublic(event));
    this.host = new Host(this);
    addVirtualKeyboard(this.bus, this.devices);
  }

  /** Stops the plugins, which restores the lights, and closes the store. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.host.stop();
    this.store[Symbol.dispose]();
  }
}
