import { type DevicePort, type LightPort, messageOf, type PluginContext } from "../../core/mod.ts";
import type { LedFiles, Snapshot } from "./led_files.ts";

/** What is stored while an LED is taken, so that it can be given back after a crash. */
export interface Taken extends Snapshot {
  boot: string;
}

/** The id of an LED's device. Its one light is named `led`. */
export function deviceIdOf(name: string): string {
  return `sysfs-${name.replace(/[\s%]/g, encodeURIComponent)}`;
}

/** A picked LED. It is left to its trigger except while a layer covers it. */
export class LedDevice {
  readonly instance: number | undefined;
  #ctx: PluginContext;
  #name: string;
  #files: LedFiles;
  #boot: string;
  #port: DevicePort;
  #light: LightPort | undefined;
  #taken: Snapshot | undefined;
  #error: string | undefined;
  #base = 0;
  #written: number | undefined;
  #stale = false;
  #closed = false;
  #syncing: Promise<void> | undefined;

  constructor(ctx: PluginContext, name: string, files: LedFiles, boot: string) {
    this.#ctx = ctx;
    this.#name = name;
    this.#files = files;
    this.#boot = boot;
    this.instance = files.instance;
    this.#port = ctx.devices.add({ id: deviceIdOf(name), name, kinds: ["light"] });
  }

  /** Whether a layer covers it. */
  get claimed(): boolean {
    return this.#light?.claimed ?? false;
  }

  /** What drove it before it was taken. */
  get trigger(): string {
    return this.#taken?.trigger ?? this.#files.trigger;
  }

  /** Brings the LED and its light into step. A slow one skips to the latest state. */
  sync(): Promise<void> {
    this.#stale = true;
    return this.#syncing ??= (async () => {
      await undefined;
      while (this.#stale) {
        this.#stale = false;
        await this.#step().catch((error) => {
          // One that has been unplugged is about to be removed, which is no fault.
          if (this.#files.instance !== this.instance) return;
          this.#report(`Cannot set ${this.#name}: ${messageOf(error)}`);
        });
      }
      this.#syncing = undefined;
    })();
  }

  /** Removes the device, and gives the LED back. */
  close(): Promise<void> {
    this.#closed = true;
    this.#port[Symbol.dispose]();
    return this.sync();
  }

  get #open(): boolean {
    return !this.#closed && !this.#ctx.signal.aborted;
  }

  async #step(): Promise<void> {
    if (this.#open && this.#light?.claimed) return await this.#show(this.#light);
    await this.#giveBack();
    if (!this.#open) return;
    if (!this.#light) this.#report(this.#files.check());
    if (!this.#light && this.#error) return;
    const max = this.#files.maxBrightness;
    this.#base = await this.#files.readBrightness() / max;
    if (!this.#open) return;
    if (this.#light) return this.#light.setBase(this.#base);
    this.#light = this.#port.addLight("led", {
      kind: max > 1 ? "dimmable" : "binary",
      base: this.#base,
      write: () => void (this.#light?.claimed && this.sync()),
      onClaimed: () => void this.sync(),
    });
    this.#stale ||= this.#light.claimed;
  }

  async #show(light: LightPort): Promise<void> {
    if (!this.#taken) {
      const snapshot = await this.#files.snapshot();
      this.#ctx.state.set(this.#name, { ...snapshot, boot: this.#boot } satisfies Taken);
      this.#taken = snapshot;
      await this.#files.setTrigger("none");
    }
    // A claim that equals the base brings no write, yet the trigger has left the LED dark.
    const { on, level = 1 } = light.shown ?? { on: this.#base > 0, level: this.#base };
    const brightness = on ? Math.max(1, Math.round(level * this.#files.maxBrightness)) : 0;
    if (brightness !== this.#written) await this.#files.setBrightness(brightness);
    this.#written = brightness;
    this.#report(undefined);
  }

  async #giveBack(): Promise<void> {
    const taken = this.#taken;
    if (!taken) return;
    this.#taken = this.#written = undefined;
    try {
      if (this.#files.instance === this.instance) await this.#files.restore(taken);
    } finally {
      this.#ctx.state.delete(this.#name);
    }
  }

  #report(error: string | undefined): void {
    if (this.#open && error !== this.#error) this.#port.update({ error: this.#error = error });
  }
}
