import { Driver } from "../../../plugins/evdev/driver.ts";
import { SystemError } from "../../../plugins/evdev/linux/libc.ts";
import evdev from "../../../plugins/evdev/mod.ts";
import {
  encodeReport,
  EV_ABS,
  EV_KEY,
  EV_LED,
  EV_SW,
  RecordParser,
} from "../../../plugins/evdev/device/records.ts";

let inputs = 0;

/** A USB keyboard's node, as sysfs would describe it. */
export function nodeInfo({ port = 1, ...changes } = {}) {
  return {
    path: `/dev/input/event${port}`,
    sysPath: `/sys/devices/usb1/1-${port}/0003:1209:0001/input/input${++inputs}`,
    name: "Acme Acme Keys",
    phys: `usb-0000:00:14.0-${port}/input0`,
    uniq: "",
    bus: "0003",
    vendorId: "1209",
    productId: "0001",
    keys: [1, 30, 58],
    axes: [],
    absolute: [],
    switches: [],
    lights: [0, 1, 2],
    version: "0111",
    misc: [4],
    properties: [],
    repeats: true,
    ...changes,
  };
}

/** A device as the kernel keeps it: a record that changes nothing is dropped. */
class FakeDevice {
  down = new Set();
  lit = new Set();
  /** The value of each absolute axis and switch, by `type/code`. */
  values = new Map();
  /** The `min` and `max` of its absolute axes, where they are not those of a hat or a byte. */
  ranges = {};
  /** The records that the driver has written. */
  written = [];
  grabbed = false;
  /** Whether another program has grabbed it. */
  taken = false;
  /** The error that opening gives, and the one that grabbing gives. */
  openError;
  grabError;
  #waiting = [];
  #listener;

  get isOpen() {
    return this.#listener !== undefined;
  }

  /** Input from the device, or another program's write. The driver hears on `flush`. */
  queue(type, code, value) {
    const state = type === EV_KEY ? this.down : this.lit;
    if (value < 2 && state.has(code) === (value === 1)) return;
    if (value === 0) state.delete(code);
    else state.add(code);
    this.#waiting.push([type, code, value]);
  }

  flush() {
    for (const [type, code, value] of this.#waiting.splice(0)) {
      if (type === EV_KEY) this.#listener?.key(code, value);
      else this.#listener?.light(code, value === 1);
    }
    this.#listener?.drained();
  }

  send(type, code, value) {
    this.queue(type, code, value);
    this.flush();
  }

  /** One report of any records, through the real parser. */
  report(...records) {
    for (const [type, code, value] of records) {
      if (type === EV_KEY) this.down[value ? "add" : "delete"](code);
      else this.values.set(`${type}/${code}`, value);
    }
    if (!this.#listener) return;
    const bytes = encodeReport(...records);
    new RecordParser(this.#listener).push(new DataView(bytes.buffer), bytes.length);
    this.#listener?.drained();
  }

  open(listener) {
    this.#listener = listener;
    this.#waiting = [];
    const take = (...record) => {
      this.written.push(record);
      this.queue(...record);
    };
    const parser = new RecordParser({
      key: (code, value) => take(EV_KEY, code, value),
      light: (code, on) => take(EV_LED, code, Number(on)),
      other: (record) => this.written.push(record),
      move: (...motion) => this.written.push(["move", ...motion]),
      wheel: (...motion) => this.written.push(["wheel", ...motion]),
    });
    return {
      read: () => this.flush(),
      write: (report) => parser.push(new DataView(report.buffer), report.length),
      keysDown: () => {
        this.#waiting = this.#waiting.filter(([type]) => type !== EV_KEY);
        return [...this.down];
      },
      axisRange: (axis) => ({
        axis,
        value: this.values.get(`${EV_ABS}/${axis}`) ?? 0,
        ...this.ranges[axis] ?? (axis >> 3 === 2 ? { min: -1, max: 1 } : { min: 0, max: 255 }),
      }),
      isSwitchOn: (number) => this.values.get(`${EV_SW}/${number}`) === 1,
      repeatTimes: () => [],
      isLit: (light) => this.lit.has(light),
      grab: (wanted) => {
        if (wanted && this.grabError) return this.grabError;
        this.grabbed = wanted;
      },
      [Symbol.dispose]: () => this.#listener = undefined,
    };
  }
}

/**
 * A machine in memory, and the evdev `plugin` that drives it. `made(phys)` returns a node that the
 * driver has made, and `watchdog` is the last watchdog that it started.
 */
export function fakeMachine({ bootId = "boot", uinputError, watchdogFails } = {}) {
  const devices = new Map();
  const own = new Map();
  let onChange;
  const machine = {
    bootId,
    uinputError,
    list: () => [...devices.keys(), ...own.keys().filter((info) => own.get(info).isOpen)],
    watch(listener) {
      onChange = listener;
      return new DisposableStack();
    },
    checkAccess(info) {
      const { openError } = devices.get(info);
      if (openError) throw new SystemError(openError, "open", info.path);
    },
    open: (info, listener) => devices.get(info).open(listener),
    create(light, identity) {
      if (machine.uinputError) throw new SystemError(machine.uinputError, "open", "/dev/uinput");
      const info = { ...identity, sysPath: virtualPath() };
      own.set(info, Object.assign(new FakeDevice(), { identity }));
      return own.get(info).open({ light, key() {}, drained() {} });
    },
    made: (phys) => [...own].findLast(([info]) => info.phys === `blinkbus/${phys}`)?.[1],
    findGrabbed: (nodes) => nodes.filter((info) => (devices.get(info) ?? own.get(info)).taken),
    startWatchdog(emit) {
      queueMicrotask(() => emit(watchdogFails ? "exited" : "ready"));
      const watchdog = {
        emit,
        /** The events that the driver has not read yet. */
        unread: [],
        read: () => watchdog.unread.splice(0).forEach(emit),
        protect: (nodes) => watchdog.nodes = nodes,
        heartbeat: (more) => watchdog.expectsHeartbeat = more,
        [Symbol.dispose]() {},
      };
      return machine.watchdog = watchdog;
    },
    changed: () => onChange?.(),
    plug(changes) {
      const info = nodeInfo(changes);
      const unplug = () => {
        devices.delete(info);
        machine.changed();
      };
      devices.set(info, Object.assign(new FakeDevice(), { unplug }));
      machine.changed();
      return devices.get(info);
    },
    /** Adds a keyboard that a program has made. */
    plugVirtual: (name, port = 9) => machine.plug({ name, port, phys: "", sysPath: virtualPath() }),
    plugin: { ...evdev, start: (ctx) => void new Driver(ctx, machine) },
  };
  return machine;
}

const virtualPath = () => `/sys/devices/virtual/input/input${++inputs}`;
