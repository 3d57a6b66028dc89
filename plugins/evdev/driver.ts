import { causeAndFix, messageOf, type PluginContext } from "../../core/mod.ts";
import { detailsOfOpenError, NO_DEVICES, OUTPUT_GRABBED, STALLED } from "./advice.ts";
import type { DriverConfig } from "./config.ts";
import { describeHardware, type DriverParts, InputDevice } from "./device/input_device.ts";
import { OnDemandDevice } from "./device/on_demand.ts";
import { findHardware, type Hardware, isOnDemand } from "./discovery/hardware.ts";
import { assignIds, type RememberedId } from "./discovery/ids.ts";
import { RemapperDetector } from "./discovery/remappers.ts";
import { Output } from "./grab/output.ts";
import { Watchdog } from "./grab/watchdog.ts";
import { LockTracker } from "./lights/lock_tracker.ts";
import { SwayWorkaround } from "./lights/sway_workaround.ts";
import type { Machine } from "./machine.ts";

/**
 * The delay between a change in `/dev/input` and the refresh. A keyboard's event nodes appear one
 * by one, and udev sets their permissions even later.
 */
export const REFRESH_DELAY_MS = 100;

/** How long udev may take to grant access to a new device, before the user sees an error. */
export const GRACE_PERIOD_MS = 2000;

/** How long the notice about a stall is shown. */
const STALL_NOTICE_MS = 600_000;

/** A device that is plugged in. An ignored device has none of the optional members. */
interface PluggedDevice {
  id: string;
  /** Whether the device is so new that a failure to open it is retried and not reported. */
  inGracePeriod: boolean;
  /** Set for a keyboard, mouse or light, which is always kept open. */
  device?: InputDevice;
  /** Set for any other kind of device. */
  onDemand?: OnDemandDevice;
  /** The entry in the service's device list that shows why the device cannot be opened. */
  failure?: Disposable & { error: string };
}

/** Keeps the service's device list in sync with the machine's devices, until the plugin stops. */
export class Driver {
  #ctx: PluginContext<DriverConfig>;
  #parts: DriverParts;
  /** Indexed by `Hardware.key`. */
  #plugged = new Map<string, PluggedDevice>();
  #refreshTimer: Disposable | undefined;
  /** Runs for as long as the notice about a stall is shown. */
  #stallNoticeTimer: Disposable | undefined;
  #started = false;

  constructor(ctx: PluginContext<DriverConfig>, machine: Machine) {
    const requestRefresh = (): void => this.#requestRefresh();
    const watchdog = new Watchdog(ctx, machine, {
      onChange: requestRefresh,
      onStall: () => this.#showStallNotice(),
    });
    const remappers = new RemapperDetector(ctx, machine, () => this.#updateNotice());
    const sway = new SwayWorkaround(ctx);
    const output = new Output(machine, watchdog, {
      onFallbackCreated: () => sway.handleNodeCreated(),
      onSent: (phys) => remappers.handleSent(phys),
    });
    const locks = new LockTracker(ctx);
    this.#ctx = ctx;
    this.#parts = { ctx, machine, locks, sway, output, remappers, watchdog, requestRefresh };

    const watcher = machine.watch(requestRefresh);
    ctx.onStop(() => {
      watcher[Symbol.dispose]();
      for (const key of this.#plugged.keys()) this.#remove(key);
      output[Symbol.dispose]();
      watchdog[Symbol.dispose]();
    });
    ctx.onConfig(() => {
      this.#refresh();
      for (const { device } of this.#plugged.values()) device?.applyConfig();
    });
    ctx.devices.offerOutput(() => output.open());
    this.#refresh();
    this.#started = true;
  }

  #requestRefresh(): void {
    this.#refreshTimer ??= this.#ctx.after(REFRESH_DELAY_MS, () => {
      this.#refreshTimer = undefined;
      this.#refresh();
    });
  }

  /** Lists the machine's nodes again, and updates everything that depends on them. */
  #refresh(): void {
    const nodes = this.#parts.machine.list();
    const found = findHardware(nodes);
    const presentHardwareKeys = new Set(found.map(({ key }) => key));
    for (const key of this.#plugged.keys()) {
      if (!presentHardwareKeys.has(key)) this.#remove(key);
    }
    this.#add(found.filter(({ key }) => !this.#plugged.has(key)));
    for (const hardware of found) this.#openOrClose(hardware, this.#plugged.get(hardware.key)!);

    const openDevices = [...this.#plugged.values()]
      .map(({ device, onDemand }) => device ?? onDemand?.device)
      .filter((device) => device !== undefined);
    this.#parts.remappers.update(nodes, openDevices);
    for (const { grab } of openDevices) grab.retry();
    this.#parts.locks.syncLights();
    this.#updateNotice();
  }

  /** Assigns ids to newly found devices, and stores the ids. */
  #add(newDevices: Hardware[]): void {
    if (newDevices.length === 0) return;
    const { state, devices, log } = this.#ctx;
    const idsInUse = new Set([...devices.list(), ...this.#plugged.values()].map(({ id }) => id));
    const storedIds = (state.get("ids") ?? []) as RememberedId[];
    const { ids, remembered } = assignIds(newDevices, storedIds, idsInUse);
    for (const [hardware, id] of ids) {
      // A device that was already there when the driver started needs no grace period.
      this.#plugged.set(hardware.key, { id, inGracePeriod: this.#started });
    }
    try {
      state.set("ids", remembered);
    } catch (error) {
      log(messageOf(error));
    }
  }

  #remove(hardwareKey: string): void {
    const { device, failure, onDemand } = this.#plugged.get(hardwareKey)!;
    this.#plugged.delete(hardwareKey);
    (device ?? failure ?? onDemand)?.[Symbol.dispose]();
  }

  #openOrClose(hardware: Hardware, plugged: PluggedDevice): void {
    const { id, device, onDemand } = plugged;
    if (this.#ctx.config.ignore.includes(id)) {
      (device ?? onDemand)?.[Symbol.dispose]();
      plugged.onDemand = undefined;
      clearLastAttempt(plugged);
    } else if (isOnDemand(hardware)) {
      plugged.onDemand ??= new OnDemandDevice(this.#parts, id, hardware);
      plugged.onDemand.openOrClose();
    } else if (!device || device.closed) {
      this.#open(hardware, plugged);
    }
  }

  #open(hardware: Hardware, plugged: PluggedDevice): void {
    try {
      // Check all nodes first. If only some could be opened, closing them again would count as a
      // change in /dev/input, and every refresh would cause another.
      for (const node of hardware.nodes) this.#parts.machine.checkAccess(node);
      clearLastAttempt(plugged);
      plugged.device = new InputDevice(this.#parts, plugged.id, hardware);
    } catch (error) {
      if (plugged.inGracePeriod) this.#retryAfterGracePeriod(plugged);
      else this.#showFailure(hardware, plugged, causeAndFix(detailsOfOpenError(error)));
    }
  }

  #retryAfterGracePeriod(plugged: PluggedDevice): void {
    this.#ctx.after(GRACE_PERIOD_MS, () => {
      plugged.inGracePeriod = false;
      this.#refresh();
    });
  }

  #showFailure(hardware: Hardware, plugged: PluggedDevice, error: string): void {
    if (error === plugged.failure?.error) return;
    clearLastAttempt(plugged);
    const entry = this.#ctx.devices.add({ id: plugged.id, ...describeHardware(hardware), error });
    plugged.failure = Object.assign(entry, { error });
  }

  #showStallNotice(): void {
    // A notice is logged only when it changes, so a repeated stall must be logged here.
    if (this.#stallNoticeTimer) this.#ctx.log(STALLED.cause);
    this.#stallNoticeTimer?.[Symbol.dispose]();
    this.#stallNoticeTimer = this.#ctx.after(STALL_NOTICE_MS, () => {
      this.#stallNoticeTimer = undefined;
      this.#updateNotice();
    });
    this.#updateNotice();
  }

  #updateNotice(): void {
    const plugged = [...this.#plugged.values()];
    const hasKeyboardOrMouse = plugged.some(({ onDemand }) => !onDemand);
    const firstFailure = plugged.find(({ failure }) => failure)?.failure;

    const notices: string[] = [];
    if (!hasKeyboardOrMouse) notices.push(causeAndFix(NO_DEVICES));
    if (firstFailure) notices.push(firstFailure.error);
    if (this.#parts.remappers.isOutputRemapped) notices.push(causeAndFix(OUTPUT_GRABBED));
    if (this.#stallNoticeTimer) notices.push(causeAndFix(STALLED));
    this.#ctx.notice(notices.length > 0 ? notices.join(" ") : undefined);
  }
}

/** Forgets the result of the last attempt to open a device, and removes its error from the list. */
function clearLastAttempt(plugged: PluggedDevice): void {
  plugged.failure?.[Symbol.dispose]();
  plugged.failure = undefined;
  plugged.device = undefined;
}
