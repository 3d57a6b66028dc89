import {
  didYouMean,
  listFolder,
  messageOf,
  type PluginContext,
  quote,
  readAttribute,
} from "../../core/mod.ts";
import { type LedStatus, listLeds } from "./api.ts";
import type { Config } from "./config.ts";
import { Led, type StoredSnapshot } from "./led.ts";
import { deviceIdOf, LedDevice } from "./led_device.ts";
import { LedFiles } from "./led_files.ts";
import { channelsOf, findTrios } from "./trio.ts";

/**
 * The driver has to poll, because a file watcher on sysfs sees no new LEDs and no changes.
 */
export const POLL_MS = 2000;

/** Runs the driver until the plugin stops. `root` is `/sys/class/leds`, except in tests. */
export async function startDriver(ctx: PluginContext<Config>, root: string): Promise<void> {
  if (Deno.build.os !== "linux") throw new Error("Only Linux has /sys/class/leds.");
  const driver = new LedDriver(ctx, root);
  await driver.restoreAfterCrash();
  ctx.onStop(() => driver.close());
  ctx.onConfig(() => driver.applyConfig());
  await driver.applyConfig();
  ctx.serve(listLeds, () => driver.list());
}

/**
 * Keeps one device for each picked LED or trio that exists. "Picked" means listed in the `leds`
 * setting. A "trio" is a red, a green and a blue LED (its "channels") that are used as one light.
 */
class LedDriver {
  #ctx: PluginContext<Config>;
  #root: string;
  #bootId = readAttribute("/proc/sys/kernel/random/boot_id");
  /** The names of the LEDs and trios in the config. */
  #picked = new Set<string>();
  /** Indexed by the name of the LED or trio. */
  #devices = new Map<string, LedDevice>();
  #pollTimer: Disposable | undefined;

  constructor(ctx: PluginContext<Config>, root: string) {
    this.#ctx = ctx;
    this.#root = root;
  }

  /** Restores the LEDs that still showed a claim when the service last ended. */
  async restoreAfterCrash(): Promise<void> {
    const { state, log } = this.#ctx;
    for (const name of state.keys()) {
      const snapshot = state.get(name) as StoredSnapshot;
      try {
        const files = this.#filesOf(name);
        // A reboot resets every LED, so a snapshot from an earlier boot no longer applies.
        if (snapshot.boot === this.#bootId && files.exists) await files.restore(snapshot);
      } catch (error) {
        log(`Cannot restore ${name}: ${messageOf(error)}`);
      }
      state.delete(name);
    }
  }

  applyConfig(): Promise<void> {
    const picked = new Set(this.#ctx.config.leds);
    this.#requestAccess(picked);
    this.#picked = picked;
    this.#pollTimer?.[Symbol.dispose]();
    if (picked.size > 0) this.#pollTimer = this.#ctx.every(POLL_MS, () => this.#refresh());
    return this.#refresh();
  }

  /** Describes every LED and trio, including those that are picked but missing. */
  list(): LedStatus[] {
    const names = new Set(this.#availableNames()).union(this.#picked);
    return [...names].sort().map((name) => this.#statusOf(name));
  }

  async close(): Promise<void> {
    await Promise.all(this.#devices.values().map((device) => device.close()));
  }

  /**
   * Writes the names to the file `picked-leds`. For the system service, systemd watches that file
   * and grants access to the LEDs in it.
   */
  #requestAccess(picked: Set<string>): void {
    const { dataDir } = this.#ctx.service;
    if (!dataDir) return;
    const folders = [...picked].flatMap((name) => [name, ...channelsOf(name)]);
    const lines = folders.map((folder) => `${folder}\n`);
    Deno.writeTextFileSync(`${dataDir}/picked-leds`, lines.join(""));
  }

  /** Removes and adds devices, and reads what the unclaimed LEDs show. */
  async #refresh(): Promise<void> {
    for (const [name, device] of this.#devices) {
      const isUsable = this.#picked.has(name) && !this.#conflictOf(name) && !device.unplugged;
      if (isUsable) continue;
      await device.close();
      // Another refresh may have replaced the device while it was closing.
      if (this.#devices.get(name) === device) this.#devices.delete(name);
    }
    for (const name of this.#picked) this.#addDeviceIfUsable(name);
    this.#updateNotice();
    const unclaimed = this.#devices.values().filter(({ claimed }) => !claimed);
    await Promise.all(unclaimed.map((device) => device.sync()));
  }

  #addDeviceIfUsable(name: string): void {
    if (this.#devices.has(name) || this.#ctx.signal.aborted) return;
    const found = this.#findLeds(name);
    if (found.length === 0 || this.#conflictOf(name)) return;
    const leds = found.map((files) => new Led(files, this.#ctx.state, this.#bootId));
    this.#devices.set(name, new LedDevice(this.#ctx, name, leds));
  }

  /** Finds the first picked name that has no device, and shows the reason as a notice. */
  #updateNotice(): void {
    const unused = [...this.#picked].find((name) => !this.#devices.has(name));
    if (unused === undefined) return this.#ctx.notice(undefined);
    const conflict = this.#conflictOf(unused);
    if (conflict) return this.#ctx.notice(conflict);
    const suggestion = didYouMean(unused, this.#availableNames());
    this.#ctx.notice(`${quote(unused)} is not in ${this.#root}.${suggestion}`);
  }

  #filesOf(name: string): LedFiles {
    return new LedFiles(this.#root, name);
  }

  /** Returns the LED with this name, or else the three channels of the trio, or else no LEDs. */
  #findLeds(name: string): LedFiles[] {
    const single = this.#filesOf(name);
    if (single.exists) return [single];
    const channels = channelsOf(name).map((channel) => this.#filesOf(channel));
    return channels.every(({ exists }) => exists) ? channels : [];
  }

  /** Returns a message if `name` is a trio that cannot be used, because a channel is picked too. */
  #conflictOf(name: string): string | undefined {
    const pickedChannel = this.#findLeds(name)
      .find((led) => led.name !== name && this.#picked.has(led.name));
    if (!pickedChannel) return undefined;
    return `${quote(name)} is not used, because its LED ${quote(pickedChannel.name)} is also ` +
      "picked by itself. Unpick one of the two.";
  }

  #availableNames(): string[] {
    const ledNames = listFolder(this.#root);
    return [...ledNames, ...findTrios(ledNames)];
  }

  #statusOf(name: string): LedStatus {
    const found = this.#findLeds(name);
    const exists = found.length > 0;
    const leds = exists ? found : [this.#filesOf(name)];
    const isTrio = leds.length > 1;
    const hasColor = isTrio || leds[0].colors.length > 0;
    const isPicked = this.#picked.has(name);
    // During a claim, only the device knows the original triggers.
    const triggers = (this.#devices.get(name)?.leds ?? found).map(({ trigger }) => trigger);
    return {
      name,
      light: `${deviceIdOf(name)}/${hasColor ? "rgb" : "led"}`,
      ...(hasColor && { color: true }),
      ...(isTrio && { channels: leds.map((led) => led.name) }),
      maxBrightness: exists ? leds[0].maxBrightness : 0,
      trigger: triggers.find((trigger) => trigger !== "none") ?? "none",
      picked: isPicked,
      // The system service has access only to picked LEDs, so a check of the others would mislead.
      error: isPicked ? this.#errorOf(name, leds) : undefined,
    };
  }

  #errorOf(name: string, leds: LedFiles[]): string | undefined {
    const conflict = this.#conflictOf(name);
    if (conflict) return conflict;
    const accessError = leds.map((led) => led.findAccessError()).find(Boolean);
    return accessError ?? this.#ctx.devices.get(deviceIdOf(name))?.notice;
  }
}
