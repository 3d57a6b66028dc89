import { join } from "node:path";
import { Actions } from "./actions/actions.ts";
import { Bus } from "./bus/bus.ts";
import { Journal } from "./bus/journal.ts";
import { Desktop } from "./desktop/desktop.ts";
import { Host } from "./host/host.ts";
import type { ServiceOptions } from "./host/plugin.ts";
import type { Services } from "./host/services.ts";
import { Devices } from "./input/devices.ts";
import { addVirtualKeyboard } from "./input/virtual_keyboard.ts";
import { Jobs } from "./jobs/jobs.ts";
import { Arbiter } from "./lights/arbiter.ts";
import { Log, type LogLevel } from "./log/log.ts";
import { StandardError } from "./log/standard_error.ts";
import { Store, STORE_FILE } from "./store/store.ts";
import { messageOf } from "./util/problem.ts";

/** Options of a new {@linkcode Core}. */
export interface CoreOptions extends Partial<ServiceOptions> {
  /** Receives each line of the log. Defaults to standard error. */
  log?: (line: string, level: LogLevel) => void;
}

/**
 * Creates and connects the parts that all plugins share. It has no plugins or HTTP server of its
 * own.
 */
export class Core implements Services, AsyncDisposable {
  readonly options: ServiceOptions;
  readonly log: Log;
  readonly store: Store;
  readonly bus: Bus;
  readonly lights: Arbiter;
  readonly devices: Devices;
  readonly actions: Actions;
  readonly desktop = new Desktop();
  readonly jobs = new Jobs();
  readonly journal: Journal;
  readonly host: Host;
  #stderr = new StandardError();

  constructor({ dataDir, allowCommands = false, realtime, log }: CoreOptions = {}) {
    // Sequence numbers start from the clock, so that they differ after a restart. A client that
    // resumes its stream then learns that it has missed events.
    const firstSeq = Date.now() * 1000;
    this.options = { dataDir, allowCommands, realtime };
    this.log = new Log(log ?? ((line, level) => this.#stderr.write(line, level)));
    this.store = new Store(dataDir === undefined ? ":memory:" : join(dataDir, STORE_FILE));
    this.bus = new Bus({
      firstSeq,
      onError: (error, { type, source }, owner) =>
        this.log.write("error", String(owner ?? source), `on ${type}: ${messageOf(error)}`),
    });
    this.lights = new Arbiter(
      this.bus,
      (error, light) => this.log.write("error", "core", `${light}: ${messageOf(error)}`),
      {
        excluded: this.store.state("core:excluded-lights"),
        missing: this.store.state("core:missing-lights"),
      },
    );
    this.devices = new Devices(this.bus, this.lights, this.store.state("core:shared-devices"));
    this.actions = new Actions(this.bus, this.store.state("core:disabled-actions"), this.log);
    this.journal = new Journal(this.bus, firstSeq, (event) => this.devices.makePublic(event));
    this.host = new Host(this);
    addVirtualKeyboard(this.bus, this.devices);
  }

  /** Stops the plugins, which restores the lights, and closes the store. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.host.stop();
    await this.jobs[Symbol.asyncDispose]();
    this.store[Symbol.dispose]();
    await this.#stderr[Symbol.asyncDispose]();
  }
}
