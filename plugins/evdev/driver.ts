import { causeAndFix, messageOf, type PluginContext } from "../../core/mod.ts";
import { adviseOn, NO_DEVICES, REMAPPED_TWICE, STALLED } from "./advice.ts";
import { findHardware, type Hardware, isOnDemand } from "./discovery/hardware.ts";
import { assignIds, type Remembered } from "./discovery/ids.ts";
import { describe, type DriverParts, InputDevice } from "./device/input_device.ts";
import { LockKeeper } from "./lights/lock_keeper.ts";
import { Locks } from "./lights/locks.ts";
import type { DriverConfig } from "./config.ts";
import type { Machine } from "./machine.ts";
import { OnDemandDevice } from "./device/on_demand.ts";
import { Output } from "./grab/output.ts";
import { Remappers } from "./discovery/remappers.ts";
import { Watchdog } from "./grab/watchdog.ts";

/** A keyboard's nodes appear one by one, and udev sets their permissions later still. */
export const SCAN_DELAY_MS = 100;

/** How long udev may take to allow a new device, before the user is told that it is forbidden. */
export const GRACE_MS = 2000;

/** How long the notice of a stall stays. */
const STALL_NOTICE_MS = 600_000;

interface Plugged {
  id: string;
  /** Whether it is too new for a failure to count. */
  fresh: boolean;
  device?: InputDevice;
  onDemand?: OnDemandDevice;
  /** Stands in the list for a device that cannot be opened. */
  failure?: Disposable & { error: string };
}

/** Keeps the service's devices in step with the machine's, until the plugin stops. */
export class Driver {
  #ctx: PluginContext<DriverConfig>;
  #parts: DriverParts;
  #plugged = new Map<string, Plugged>();
  #nextScan: Disposable | undefined;
  #stallNotice: Disposable | undefined;
  #started = false;

  constructor(ctx: PluginContext<DriverConfig>, machine: Machine) {
    const onChange = (): void => this.#scanSoon();
    const watchdog = new Watchdog(ctx, machine, { onChange, onStall: () => this.#noteStall() });
    const remappers = new Remappers(ctx, machine, () => this.#updateNotice());
    const lockKeeper = new LockKeeper(ctx);
    const output = new Output(machine, watchdog, {
      onMade: () => lockKeeper.noteOwnNode(),
      onSent: (phys) => remappers.sent(phys),
    });
    this.#ctx = ctx;
    const locks = new Locks(ctx);
    this.#parts = { ctx, machine, locks, lockKeeper, output, remappers, watchdog, onChange };

    const watcher = machine.watch(onChange);
    ctx.onStop(() => {
      watcher[Symbol.dispose]();
      for (const key of this.#plugged.keys()) this.#remove(key);
      output[Symbol.dispose]();
      watchdog[Symbol.dispose]();
    });
    ctx.onConfig(() => {
      this.#scan();
      for (const { device } of this.#plugged.values()) device?.followConfig();
    });
    ctx.devices.offerOutput(() => output.open());
    this.#scan();
    this.#started = true;
  }

  #scanSoon(): void {
    this.#nextScan ??= this.#ctx.after(SCAN_DELAY_MS, () => {
      this.#nextScan = undefined;
      this.#scan();
    });
  }

  #scan(): void {
    const nodes = this.#parts.machine.list();
    const found = findHardware(nodes);
    const present = new Set(found.map(({ key }) => key));
    for (const key of this.#plugged.keys()) if (!present.has(key)) this.#remove(key);
    this.#name(found.filter(({ key }) => !this.#plugged.has(key)));
    for (const hardware of found) this.#open(hardware, this.#plugged.get(hardware.key)!);
    const devices = [...this.#plugged.values()].flatMap(({ device, onDemand }) =>
      device ?? onDemand?.device ?? []
    );
    this.#parts.remappers.follow(nodes, devices);
    for (const { grab } of devices) grab.retry();
    this.#parts.locks.check();
    this.#updateNotice();
  }

  #noteStall(): void {
    if (this.#stallNotice) this.#ctx.log(STALLED.cause);
    this.#stallNotice?.[Symbol.dispose]();
    this.#stallNotice = this.#ctx.after(STALL_NOTICE_MS, () => {
      this.#stallNotice = undefined;
      this.#updateNotice();
    });
    this.#updateNotice();
  }

  #updateNotice(): void {
    const notices = [
      this.#plugged.values().every(({ onDemand }) => onDemand) && causeAndFix(NO_DEVICES),
      this.#plugged.values().find(({ failure }) => failure)?.failure?.error,
      this.#parts.remappers.takeOurOutput && causeAndFix(REMAPPED_TWICE),
      this.#stallNotice && causeAndFix(STALLED),
    ];
    this.#ctx.notice(notices.filter(Boolean).join(" ") || undefined);
  }

  #name(arrivals: Hardware[]): void {
    if (arrivals.length === 0) return;
    const { state, devices, log } = this.#ctx;
    const inUse = new Set([...devices.list(), ...this.#plugged.values()].map(({ id }) => id));
    const known = (state.get("ids") ?? []) as Remembered[];
    const { ids, remembered } = assignIds(arrivals, known, inUse);
    for (const [hardware, id] of ids) this.#plugged.set(hardware.key, { id, fresh: this.#started });
    try {
      state.set("ids", remembered);
    } catch (error) {
      log(messageOf(error));
    }
  }

  #open(hardware: Hardware, plugged: Plugged): void {
    const { id, device, onDemand } = plugged;
    const clearFailure = (): void => {
      plugged.failure?.[Symbol.dispose]();
      plugged.device = plugged.failure = undefined;
    };
    if (this.#ctx.config.ignore.includes(id)) {
      (device ?? onDemand)?.[Symbol.dispose]();
      plugged.onDemand = undefined;
      return clearFailure();
    }
    if (isOnDemand(hardware)) {
      return (plugged.onDemand ??= new OnDemandDevice(this.#parts, id, hardware)).follow();
    }
    if (device && !device.closed) return;
    try {
      // Opening some nodes and closing them again would itself be a change, and bring a scan.
      for (const node of hardware.nodes) this.#parts.machine.checkAccess(node);
      clearFailure();
      plugged.device = new InputDevice(this.#parts, id, hardware);
    } catch (cause) {
      if (plugged.fresh) return this.#retryLater(plugged);
      const error = causeAndFix(adviseOn(cause));
      if (error === plugged.failure?.error) return;
      clearFailure();
      const standIn = this.#ctx.devices.add({ id, ...describe(hardware), error });
      plugged.failure = Object.assign(standIn, { error });
    }
  }

  #retryLater(plugged: Plugged): void {
    this.#ctx.after(GRACE_MS, () => {
      plugged.fresh = false;
      this.#scan();
    });
  }

  #remove(key: string): void {
    const { device, failure, onDemand } = this.#plugged.get(key)!;
    this.#plugged.delete(key);
    (device ?? failure ?? onDemand)?.[Symbol.dispose]();
  }
}
