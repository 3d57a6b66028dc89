import type { Bus } from "../bus/bus.ts";
import type { BusEvent } from "../bus/event.ts";
import type { Arbiter, LightDriver, LightPort } from "../lights/arbiter.ts";
import type { State } from "../store/state.ts";
import { isObject } from "../util/json.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import type { Device } from "./device.ts";
import { EscapeFilter } from "./escape.ts";
import { Grabs, type PassRule } from "./grabs.ts";
import { DeviceRequests } from "./device_requests.ts";

/** The id of the keyboard that is drawn in the dashboard. */
export const VIRTUAL = "virtual";

/** A device as its driver describes it. */
export interface DeviceDriver
  extends Pick<Device, "id" | "name" | "kinds" | "inputs" | "error" | "details"> {
  /**
   * Grabs or releases the device, and then reports the result with {@linkcode DevicePort.update}.
   */
  grab?(wanted: boolean): void;
  /**
   * For a device that is opened only on demand: called when its input starts or stops being needed.
   */
  need?(needed: boolean): void;
}

/** A driver's handle on a device. Disposing it releases its held keys and removes its lights. */
export interface DevicePort extends Disposable {
  /** The codes of the keys that are down. */
  readonly held: ReadonlySet<string>;
  /**
   * Reports a key. Pressing a key that is already down counts as a repeat. Releasing a key that is
   * not down is ignored.
   */
  key(code: string, down: boolean): void;
  /**
   * Whether the driver should pass a grabbed device's input through. Not used for keys, motion and
   * whole wheel notches.
   */
  passes: PassRule;
  /** Adds the light `<device>/<name>`. */
  addLight(name: string, driver: LightDriver): LightPort;
  /** Reports a change. An `error` or `notice` of undefined clears it. */
  update(
    change: Partial<
      Pick<Device, "name" | "kinds" | "error" | "notice" | "grabbed" | "open" | "details">
    >,
  ): void;
}

/** The devices that drivers have found, and which of them the user has shared. */
export class Devices {
  /** The grabs, and the output through which keys are sent. */
  readonly grabs: Grabs = new Grabs();
  #bus: Bus;
  #lights: Arbiter;
  #state: State;
  #devices = new Map<string, Device>();
  #needs = new DeviceRequests<{ device: string }>();
  /** The shared devices. Each is kept open, because any client may be listening to it. */
  #shared = new Map<string, Disposable>();

  /** `state` stores which devices are shared. */
  constructor(bus: Bus, lights: Arbiter, state: State) {
    this.#bus = bus;
    this.#lights = lights;
    this.#state = state;
    for (const id of [VIRTUAL, ...state.keys()]) this.#shared.set(id, this.need(id));
  }

  /** Every device. */
  list(): Device[] {
    return [...this.#devices.values()];
  }

  /** One device, if it is plugged in. */
  get(id: string): Device | undefined {
    return this.#devices.get(id);
  }

  /** The devices that are shared but not plugged in. Only their ids are known. */
  absent(): Device[] {
    return [...this.#shared.keys()].filter((id) => !this.#devices.has(id)).map((id) => ({
      id,
      name: id,
      driver: "",
      state: "absent",
      kinds: [],
      lights: [],
      shared: true,
      grabbed: false,
    }));
  }

  /**
   * Sets whether a device's keys may leave the process. The choice survives a replug and a restart.
   */
  share(id: string, shared: boolean): Device {
    const absent = this.absent().find((device) => device.id === id);
    if (!absent && !this.#devices.has(id)) {
      const guess = didYouMean(id, this.#devices.keys());
      throw new Problem(404, {
        code: "device-not-found",
        cause: `There is no device ${quote(id)}.${guess}`,
        fix: "See GET /api/devices.",
      });
    }
    if (id === VIRTUAL && !shared) {
      throw new Problem(422, "shared: the virtual keyboard is always shared.");
    }
    if (shared) {
      this.#state.set(id, true);
      this.#shared.getOrInsertComputed(id, () => this.need(id));
    } else {
      this.#state.delete(id);
      this.#shared.get(id)?.[Symbol.dispose]();
      this.#shared.delete(id);
    }
    return absent ? { ...absent, shared } : this.#change(id, { shared });
  }

  /** Keeps an on-demand device open, now and after each replug, until disposed. */
  need(id: string): Disposable {
    return this.#needs.add({ device: id });
  }

  /** Returns `event` with its private fields set to null, unless its device is shared. */
  makePublic(event: BusEvent): BusEvent {
    const fields = this.#bus.catalog.get(event.type)?.privateFields;
    if (!fields || !isObject(event.payload)) return event;
    if (this.#shared.has(String(event.payload.device))) return event;
    const payload = { ...event.payload };
    for (const field of fields) payload[field] = null;
    return { ...event, payload };
  }

  /** Adds a device that the plugin `driver` has found. */
  add(driver: string, { grab, need, ...found }: DeviceDriver): DevicePort {
    const { id } = found;
    if (this.#devices.has(id)) throw new Error(`Cannot add the device "${id}" twice`);
    const emitOptions = { source: driver };
    const held = new Set<string>();
    const resources = new DisposableStack();
    const state: Device["state"] = found.error ? "error" : "connected";
    const shared = this.#shared.has(id);
    const status = { state, lights: [], shared, grabbed: false, ...need && { open: false } };
    this.#devices.set(id, { ...found, driver, ...status });
    this.#bus.emit("device.added", this.#devices.get(id)!, emitOptions);

    const report = (code: string, down: boolean): void => {
      if (!down) {
        if (held.delete(code)) this.#bus.emit("key.up", { code, device: id }, emitOptions);
      } else if (held.has(code)) {
        this.#bus.emit("key.down", { code, device: id, repeat: true }, emitOptions);
      } else {
        held.add(code);
        this.#bus.emit("key.down", { code, device: id }, emitOptions);
      }
    };
    const filter = new EscapeFilter({
      held,
      report,
      isGrabbed: () => this.#devices.get(id)!.grabbed,
      onChord: () => this.grabs.escape(),
    });

    const port: DevicePort = {
      held,
      key(code, down): void {
        if (!resources.disposed) filter.key(code, down);
      },
      passes: (input) => this.grabs.passes(id, input),
      addLight: (name, light) => {
        if (resources.disposed) {
          throw new Error(`Cannot add a light to "${id}": it has been removed`);
        }
        const port = resources.use(this.#lights.attach(id, name, light));
        this.#change(id, { lights: [...this.#devices.get(id)!.lights, `${id}/${name}`] });
        return port;
      },
      update: (change) => {
        if (!resources.disposed) this.#change(id, change);
      },
      [Symbol.dispose]: () => {
        if (resources.disposed) return;
        filter[Symbol.dispose]();
        for (const code of held) report(code, false);
        resources.dispose();
        const device = this.#devices.get(id)!;
        this.#devices.delete(id);
        this.#bus.emit("device.removed", device, emitOptions);
      },
    };
    // A plugin may have asked for this device already. The driver is told in a microtask, because
    // it needs `port` to respond.
    queueMicrotask(() => {
      if (grab && !resources.disposed) resources.use(this.grabs.offer(id, grab));
      if (need && !resources.disposed) resources.use(this.#needs.offer(id, need));
    });
    return port;
  }

  #change(id: string, change: Partial<Device>): Device {
    const device = { ...this.#devices.get(id)!, ...change };
    device.state = device.error ? "error" : "connected";
    this.#devices.set(id, device);
    this.#bus.emit("device.changed", device, { source: device.driver });
    return device;
  }
}
