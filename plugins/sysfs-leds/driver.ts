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
import { Led, type Taken } from "./led.ts";
import { deviceIdOf, LedDevice } from "./led_device.ts";
import { LedFiles } from "./led_files.ts";
import { channelsOf, triosIn } from "./trio.ts";

/** Sysfs tells a watcher of neither a new LED nor a new brightness. */
export const POLL_MS = 2000;

/** Keeps a device for each picked LED or trio that is in `root`. */
export async function drive(ctx: PluginContext<Config>, root: string): Promise<void> {
  if (Deno.build.os !== "linux") throw new Error("Only Linux has /sys/class/leds.");
  const boot = bootId();
  let picked = new Set<string>();
  let polling: Disposable | undefined;
  const devices = new Map<string, LedDevice>();
  const filesOf = (name: string): LedFiles => new LedFiles(root, name);

  for (const name of ctx.state.keys()) {
    const taken = ctx.state.get(name) as Taken;
    try {
      const files = filesOf(name);
      if (taken.boot === boot && files.instance !== undefined) await files.restore(taken);
    } catch (error) {
      ctx.log(`Cannot restore ${name}: ${messageOf(error)}`);
    }
    ctx.state.delete(name);
  }

  function pick(): Promise<void> {
    // Under the system unit, systemd follows this file and gives us access to the LEDs in it.
    const { dataDir } = ctx.service;
    const names = new Set(ctx.config.leds);
    const folders = [...names].flatMap((name) => [name, ...channelsOf(name)]);
    if (dataDir) Deno.writeTextFileSync(`${dataDir}/picked-leds`, [...folders, ""].join("\n"));
    picked = names;
    polling?.[Symbol.dispose]();
    if (picked.size > 0) polling = ctx.every(POLL_MS, scan);
    return scan();
  }

  async function scan(): Promise<void> {
    for (const [name, device] of devices) {
      if (picked.has(name) && !rivalOf(name) && !device.leds.some(({ gone }) => gone)) continue;
      await device.close();
      if (devices.get(name) === device) devices.delete(name);
    }
    for (const name of picked) {
      const parts = partsOf(name);
      if (devices.has(name) || parts.length === 0 || rivalOf(name) || ctx.signal.aborted) continue;
      const leds = parts.map((files) => new Led(files, ctx.state, boot));
      devices.set(name, new LedDevice(ctx, name, leds));
    }
    const unused = [...picked].find((name) => !devices.has(name));
    ctx.notice(
      unused &&
        (rivalOf(unused) ?? `${quote(unused)} is not in ${root}.${didYouMean(unused, all())}`),
    );
    await Promise.all(devices.values().filter(({ claimed }) => !claimed).map((led) => led.sync()));
  }

  /** The LED of this name, or else the three of its trio, or none. */
  function partsOf(name: string): LedFiles[] {
    return [[name], channelsOf(name)].map((names) => names.map(filesOf))
      .find((parts) => parts.every(({ instance }) => instance !== undefined)) ?? [];
  }

  /** Why a trio must stand back, if it must. */
  function rivalOf(name: string): string | undefined {
    const rival = partsOf(name).find((part) => part.name !== name && picked.has(part.name));
    return rival &&
      `${quote(name)} is not used, as ${quote(rival.name)} is picked alone. Unpick one of them.`;
  }

  function all(): string[] {
    const names = listFolder(root);
    return [...names, ...triosIn(names)];
  }

  function describe(name: string): LedStatus {
    const parts = partsOf(name);
    const [first = filesOf(name)] = parts;
    const color = parts.length > 1 || first.colors.length > 0;
    const triggers = (devices.get(name)?.leds ?? parts).map(({ trigger }) => trigger);
    return {
      name,
      light: `${deviceIdOf(name)}/${color ? "rgb" : "led"}`,
      ...color && { color },
      ...parts.length > 1 && { channels: parts.map(({ name }) => name) },
      maxBrightness: parts.length > 0 ? first.maxBrightness : 0,
      trigger: triggers.find((trigger) => trigger !== "none") ?? "none",
      picked: picked.has(name),
      // The system service is given access only to those that are picked.
      error: picked.has(name)
        ? rivalOf(name) ?? [first, ...parts.slice(1)].map((part) => part.check()).find(Boolean) ??
          ctx.devices.get(deviceIdOf(name))?.notice
        : undefined,
    };
  }

  ctx.onStop(() => Promise.all(devices.values().map((device) => device.close())));
  ctx.onConfig(pick);
  await pick();
  ctx.serve(listLeds, () => [...new Set(all()).union(picked)].sort().map(describe));
}

/** After a reboot the kernel has set every LED anew, and what was stored no longer applies. */
function bootId(): string {
  return readAttribute("/proc/sys/kernel/random/boot_id");
}
