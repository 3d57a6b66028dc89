import { type DevicePort, type LightPort, messageOf, type PluginContext } from "../../core/mod.ts";
import { Backlight } from "./backlight.ts";
import { hidReport } from "./events.ts";
import { detailsOf, nameOf } from "./identity.ts";
import { KeyboardReports } from "./keyboard.ts";
import { Link } from "./link.ts";
import { rgbOf } from "./rgb.ts";
import { type StatusLight, statusLightOf } from "./status_lights.ts";
import type { Found, Handle, HidSystem } from "./system.ts";
import { isRawHid } from "./via.ts";

/** One HID interface as a device. It is held open only while something is wanted of it. */
export class HidDevice {
  #ctx: PluginContext;
  #system: HidSystem;
  #port: DevicePort;
  #keyboard: KeyboardReports | undefined;
  #status: StatusLight | undefined;
  #backlight: Backlight | undefined;
  #lightNames: string[];
  #lights = new Map<string, LightPort>();
  #locks: string[] = [];
  #link: Link | undefined;
  #failure: string | undefined;
  #wasShared = false;
  #repeatAt = Infinity;
  /** Whether the lights may differ from their base. Stored, to put them right after a crash. */
  #touched: boolean;

  /**
   * One that is `leftToOther`, which is another driver, only gives raw reports here. It calls
   * `wake` when it needs a `sync` at once.
   */
  constructor(
    ctx: PluginContext,
    system: HidSystem,
    readonly id: string,
    readonly found: Found,
    readonly leftToOther: boolean,
    wake: () => unknown,
  ) {
    const reports = new KeyboardReports(found.descriptor);
    this.#ctx = ctx;
    this.#system = system;
    this.#keyboard = reports.hasKeys && !leftToOther ? reports : undefined;
    this.#status = leftToOther ? undefined : statusLightOf(found);
    this.#lightNames = this.#status ? ["rgb"] : this.#keyboard?.lights ?? [];
    this.#touched = ctx.state.get(id) === true;
    this.#port = ctx.devices.add({
      id,
      name: nameOf(found) + (leftToOther ? " (raw reports)" : ""),
      kinds: [this.#keyboard ? "keyboard" : this.#status || isRawHid(found) ? "light" : "other"],
      details: detailsOf(found),
    });
    if (!isRawHid(found) || this.#lightNames.length > 0) return;
    const update = (): unknown => this.#link?.reading ? this.#link.update() : wake();
    this.#backlight = new Backlight(this.#port, ctx.state, id, update);
  }

  /** Whether the user has shared it, or stopped that, since the last `sync`. */
  get sharingChanged(): boolean {
    return this.#shared !== this.#wasShared;
  }

  /** Opens, reopens or closes the device as it is needed now, and follows the lock state. */
  async sync(): Promise<void> {
    this.#wasShared = this.#shared;
    const reading = this.#keyboard !== undefined || this.#shared || !!this.#backlight?.inUse;
    if (this.#failure) this.#report(this.#failure);
    if (this.#link && this.#link.reading !== reading) {
      await this.#link.close();
      this.#link = undefined;
    }
    if (!reading && this.#lightNames.length === 0) this.#report(undefined);
    else if (!this.#link) await this.#open(reading);
    this.#followLocks();
    if (performance.now() >= this.#repeatAt) this.#link?.update();
  }

  /** Removes the device, and gives its lights back if it is still there. */
  async close(): Promise<void> {
    this.#port[Symbol.dispose]();
    if (await this.#link?.close() && this.#touched) this.#ctx.state.delete(this.id);
  }

  get #shared(): boolean {
    return this.#ctx.devices.get(this.id)?.shared ?? false;
  }

  async #open(reading: boolean): Promise<void> {
    const { path } = this.found;
    const handle = await this.#system.open(path).catch((error) => {
      const fix = Deno.build.os === "linux" && /denied|not permitted/i.test(messageOf(error))
        ? "permission denied. Allow it with a udev rule, as docs/tasks/usb-and-sysfs.md shows."
        : messageOf(error);
      this.#report(`Cannot open ${path}: ${fix}`);
    });
    if (!handle || this.#ctx.signal.aborted) return await handle?.close();
    this.#link = new Link(handle, {
      send: (handle) => this.#send(handle),
      onReport: reading ? (report) => this.#receive(report) : undefined,
      onSent: () => this.#report(this.#backlight?.error),
      onFailure: (error) => {
        // It has most likely been unplugged, so this is reported only if it is still there later.
        this.#failure = `Cannot use ${path}: ${messageOf(error)}. Plug it in again.`;
        this.#link = undefined;
        this.#hold(new Set());
      },
    });
    this.#backlight?.attach(handle);
    if (this.#touched || this.#backlight?.inUse) this.#link.update();
    else this.#report(undefined);
    if (this.#lights.size === 0) this.#addLights();
  }

  #addLights(): void {
    this.#followLocks();
    for (const name of this.#lightNames) {
      const light = this.#port.addLight(name, {
        kind: name === "rgb" ? "color" : "binary",
        base: this.#locks.includes(name),
        write: () => this.#link?.update(),
        onClaimed: () => this.#touch(),
      });
      this.#lights.set(name, light);
    }
  }

  #touch(): void {
    // The base is only what the light is thought to show, so even an equal claim is written.
    this.#link?.update();
    if (this.#touched) return;
    this.#touched = true;
    this.#ctx.state.set(this.id, true);
  }

  #send(handle: Handle): Promise<unknown> {
    if (this.#backlight) return this.#backlight.send();
    if (this.#status) return this.#sendColor(handle, this.#status);
    if (!this.#keyboard) return Promise.resolve();
    // One report sets all the lights, so those that nobody claims must be as the system has them.
    const locks = this.#system.locks(this.found);
    const lit = [...this.#lights]
      .filter(([name, light]) => light.claimed ? light.shown.on : locks.includes(name));
    return handle.write(this.#keyboard.lightReport(lit.map(([name]) => name)));
  }

  async #sendColor(handle: Handle, status: StatusLight): Promise<void> {
    const { reports, feature, pauseMs, repeatMs = Infinity } = status;
    const { shown } = this.#lights.get("rgb")!;
    this.#repeatAt = shown.on ? performance.now() + repeatMs : Infinity;
    for (const report of reports(rgbOf(shown))) {
      await (feature ? handle.sendFeatureReport(report) : handle.write(report));
      // Not a timer of the plugin's, as the last report is sent while it stops.
      if (pauseMs) await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }

  #followLocks(): void {
    const locks = this.#keyboard ? this.#system.locks(this.found) : [];
    if (locks.join() === this.#locks.join()) return;
    this.#locks = locks;
    for (const [name, light] of this.#lights) light.setBase(locks.includes(name));
    // The system has written its own report over ours.
    if (this.#touched) this.#link?.update();
  }

  #receive(report: Uint8Array): void {
    if (this.#shared) this.#ctx.emit(hidReport, { device: this.id, base64: report.toBase64() });
    this.#backlight?.receive(report);
    if (this.#keyboard) this.#hold(this.#keyboard.read(report));
  }

  #hold(down: ReadonlySet<string>): void {
    const { held } = this.#port;
    for (const code of held) if (!down.has(code)) this.#port.key(code, false);
    for (const code of down) if (!held.has(code)) this.#port.key(code, true);
  }

  #report(error: string | undefined): void {
    this.#failure = undefined;
    if (this.#ctx.devices.get(this.id)?.error !== error) this.#port.update({ error });
  }
}
