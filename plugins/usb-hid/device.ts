import {
  type Device,
  type DevicePort,
  type LightPort,
  messageOf,
  type PluginContext,
} from "../../core/mod.ts";
import { Backlight } from "./backlight.ts";
import { Connection } from "./connection.ts";
import { hidReport } from "./events.ts";
import { detailsOf, nameOf } from "./identity.ts";
import { KeyboardReports } from "./keyboard.ts";
import { rgbOf } from "./rgb.ts";
import { type StatusLight, statusLightOf } from "./status_lights.ts";
import type { HidHandle, HidInterface, HidSystem } from "./system.ts";
import { isQmkRawHid } from "./via.ts";

/**
 * One HID interface, registered as a device. It is a keyboard, a status light, the backlight of a
 * QMK keyboard, or none of these. In every case it emits its raw HID reports (the packets that it
 * sends) while the user shares it.
 *
 * A keyboard or a status light is always kept open. Any other interface is open only while it is
 * shared or its backlight is in use.
 */
export class HidDevice {
  #ctx: PluginContext;
  #system: HidSystem;
  #port: DevicePort;
  #keyboard: KeyboardReports | undefined;
  #statusLight: StatusLight | undefined;
  #backlight: Backlight | undefined;
  /** The lights of a keyboard or a status light. They are added when the device first opens. */
  #lightNames: string[];
  #lights = new Map<string, LightPort>();
  /** The names of the lock lights that the operating system wanted on at the last check. */
  #activeLocks: string[] = [];
  #connection: Connection | undefined;
  /** The message of a failed connection, which the next `sync` shows. */
  #pendingError: string | undefined;
  #wasShared = false;
  /** The time at which a status light needs its colour again in order to stay on. */
  #keepAliveAt = Infinity;
  /** Whether a claim may have changed the lights. Stored, so that we restore them after a crash. */
  #needsRestore: boolean;

  /**
   * If `isOwnedByOtherDriver` is true, the device has no keys or lights of its own here. The device
   * calls `requestSync` when it cannot wait for the next periodic `sync`.
   */
  constructor(
    ctx: PluginContext,
    system: HidSystem,
    readonly id: string,
    readonly hid: HidInterface,
    readonly isOwnedByOtherDriver: boolean,
    requestSync: () => void,
  ) {
    this.#ctx = ctx;
    this.#system = system;
    if (!isOwnedByOtherDriver) {
      const reports = new KeyboardReports(hid.descriptor);
      if (reports.hasKeys) this.#keyboard = reports;
      this.#statusLight = statusLightOf(hid);
    }
    this.#lightNames = this.#statusLight ? ["rgb"] : this.#keyboard?.lights ?? [];
    this.#needsRestore = ctx.state.get(id) === true;
    this.#port = ctx.devices.add({
      id,
      name: nameOf(hid) + (isOwnedByOtherDriver ? " (raw reports)" : ""),
      kinds: [this.#kind],
      details: detailsOf(hid),
    });
    if (isQmkRawHid(hid) && this.#lightNames.length === 0) {
      this.#backlight = new Backlight(this.#port, ctx.state, id, () => {
        // The backlight's protocol needs responses, so the device may have to be opened first.
        if (this.#connection?.isReading) this.#connection.requestWrite();
        else requestSync();
      });
    }
  }

  /** Whether the user has shared or unshared the device since the last `sync`. */
  get hasSharingChanged(): boolean {
    return this.#isShared !== this.#wasShared;
  }

  /** Opens, reopens or closes the device as needed, and brings its lights up to date. */
  async sync(): Promise<void> {
    this.#wasShared = this.#isShared;
    const shouldRead = Boolean(this.#keyboard || this.#isShared || this.#backlight?.isInUse);
    const shouldBeOpen = shouldRead || this.#lightNames.length > 0;
    if (this.#pendingError) this.#setError(this.#pendingError);
    if (this.#connection && this.#connection.isReading !== shouldRead) {
      await this.#connection.close();
      this.#connection = undefined;
    }
    if (!shouldBeOpen) this.#setError(undefined);
    else if (!this.#connection) await this.#open(shouldRead);
    this.#syncLockState();
    if (performance.now() >= this.#keepAliveAt) this.#connection?.requestWrite();
  }

  /** Removes the device, and restores its lights if it is still plugged in. */
  async close(): Promise<void> {
    this.#port[Symbol.dispose]();
    const isRestored = await this.#connection?.close();
    if (isRestored && this.#needsRestore) this.#ctx.state.delete(this.id);
  }

  get #kind(): Device["kinds"][number] {
    if (this.#keyboard) return "keyboard";
    return this.#statusLight || isQmkRawHid(this.hid) ? "light" : "other";
  }

  get #isShared(): boolean {
    return this.#ctx.devices.get(this.id)?.shared ?? false;
  }

  async #open(shouldRead: boolean): Promise<void> {
    const { path } = this.hid;
    let handle: HidHandle;
    try {
      handle = await this.#system.open(path);
    } catch (error) {
      return this.#setError(`Cannot open ${path}: ${explainOpenError(error)}`);
    }
    if (this.#ctx.signal.aborted) return await handle.close();

    this.#connection = new Connection(handle, {
      writeLights: (handle) => this.#writeLights(handle),
      onReport: shouldRead ? (report) => this.#handleReport(report) : undefined,
      onWritten: () => this.#setError(this.#backlight?.error),
      onFailure: (error) => {
        // The usual cause is an unplug, so show the error only if the device is still there at the
        // next `sync`.
        this.#pendingError = `Cannot use ${path}: ${messageOf(error)}. Plug it in again.`;
        this.#connection = undefined;
        this.#setHeldKeys(new Set());
      },
    });
    this.#backlight?.attach(handle);
    if (this.#needsRestore || this.#backlight?.isInUse) this.#connection.requestWrite();
    else this.#setError(undefined);
    if (this.#lights.size === 0) this.#addLights();
  }

  #addLights(): void {
    this.#syncLockState();
    for (const name of this.#lightNames) {
      const light = this.#port.addLight(name, {
        kind: name === "rgb" ? "color" : "binary",
        base: this.#activeLocks.includes(name),
        write: () => this.#connection?.requestWrite(),
        onClaimed: () => this.#handleClaimChange(),
      });
      this.#lights.set(name, light);
    }
  }

  #handleClaimChange(): void {
    // We cannot read what a light really shows, so write even if the light seems to need no change.
    this.#connection?.requestWrite();
    if (this.#needsRestore) return;
    this.#needsRestore = true;
    this.#ctx.state.set(this.id, true);
  }

  #writeLights(handle: HidHandle): Promise<unknown> {
    if (this.#backlight) return this.#backlight.write();
    if (this.#statusLight) return this.#writeColor(handle, this.#statusLight);
    if (!this.#keyboard) return Promise.resolve();
    // One report sets all the lights, so the unclaimed lights must get the current lock state.
    const activeLocks = this.#system.activeLocks(this.hid);
    const lit = [...this.#lights]
      .filter(([name, light]) => light.claimed ? light.shown.on : activeLocks.includes(name))
      .map(([name]) => name);
    return handle.write(this.#keyboard.lightReport(lit));
  }

  async #writeColor(handle: HidHandle, statusLight: StatusLight): Promise<void> {
    const { encode, usesFeatureReports, pauseMs, keepAliveMs = Infinity } = statusLight;
    const { shown } = this.#lights.get("rgb")!;
    this.#keepAliveAt = shown.on ? performance.now() + keepAliveMs : Infinity;
    for (const report of encode(rgbOf(shown))) {
      if (usesFeatureReports) await handle.sendFeatureReport(report);
      else await handle.write(report);
      // `ctx.after` would not work here, because the last report is sent while the plugin stops.
      if (pauseMs) await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }

  /** Tells the core the lock state, which a keyboard's lights show while they are not claimed. */
  #syncLockState(): void {
    const activeLocks = this.#keyboard ? this.#system.activeLocks(this.hid) : [];
    if (activeLocks.join() === this.#activeLocks.join()) return;
    this.#activeLocks = activeLocks;
    for (const [name, light] of this.#lights) light.setBase(activeLocks.includes(name));
    // When a lock changes, the operating system overwrites all the lights, including claimed ones.
    if (this.#needsRestore) this.#connection?.requestWrite();
  }

  #handleReport(report: Uint8Array): void {
    if (this.#isShared) this.#ctx.emit(hidReport, { device: this.id, base64: report.toBase64() });
    this.#backlight?.handleReport(report);
    if (this.#keyboard) this.#setHeldKeys(this.#keyboard.read(report));
  }

  /** Reports releases and presses, so that afterwards only the keys in `codes` are down. */
  #setHeldKeys(codes: ReadonlySet<string>): void {
    const { held } = this.#port;
    for (const code of held) if (!codes.has(code)) this.#port.key(code, false);
    for (const code of codes) if (!held.has(code)) this.#port.key(code, true);
  }

  #setError(error: string | undefined): void {
    this.#pendingError = undefined;
    if (this.#ctx.devices.get(this.id)?.error !== error) this.#port.update({ error });
  }
}

/** HIDAPI's errors have no code, so a missing permission is recognised by the message. */
function explainOpenError(error: unknown): string {
  const message = messageOf(error);
  const isDenied = Deno.build.os === "linux" && /denied|not permitted/i.test(message);
  return isDenied
    ? "permission denied. Allow it with a udev rule, as docs/tasks/usb-and-sysfs.md shows."
    : message;
}
