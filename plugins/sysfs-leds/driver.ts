import { didYouMean, messageOf, type PluginContext, quote } from "../../core/mod.ts";
import { type LedStatus, listLeds } from "./api.ts";
import type { Config } from "./config.ts";
import { deviceIdOf, LedDevice, type Taken } from "./led_device.ts";
import { LedFiles } from "./led_files.ts";

/** Sysfs tells a watcher of neither a new LED nor a new brightness. */
export const POLL_MS = 2000;

/** Keeps a device for each picked LED that is in `root`. */
export async function drive(ctx: PluginContext<Config>, root: string): Promise<void> {
  if (Deno.build.os !== "linux") throw new Error("Only Linux has /sys/class/leds.");
  const boot = bootId();
  let picked = new Set<string>();
  let polling: Disposable | undefined;
  const devices = new Map<string, LedDevice>();
  const filesOf = (name: string): LedFiles => new LedFiles(`${root}/${name}`);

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
    if (dataDir) Deno.writeTextFileSync(`${dataDir}/picked-leds`, [...names, ""].join("\n"));
    picked = names;
    polling?.[Symbol.dispose]();
    if (picked.size > 0) polling = ctx.every(POLL_MS, scan);
    return scan();
  }

  async function scan(): Promise<void> {
    for (const [name, device] of devices) {
      if (picked.has(name) && filesOf(name).instance === device.instance) continue;
      await device.close();
      if (devices.get(name) === device) devices.delete(name);
    }
    for (const name of picked) {
      const files = filesOf(name);
      if (devices.has(name) || files.instance === undefined || ctx.signal.aborted) continue;
      devices.set(name, new LedDevice(ctx, name, files, boot));
    }
    const missing = [...picked].find((name) => !devices.has(name));
    ctx.notice(
      missing && `${quote(missing)} is not in ${root}.${didYouMean(missing, namesIn(root))}`,
    );
    await Promise.all(devices.values().filter(({ claimed }) => !claimed).map((led) => led.sync()));
  }

  function describe(name: string): LedStatus {
    const files = filesOf(name);
    const present = files.instance !== undefined;
    return {
      name,
      light: `${deviceIdOf(name)}/led`,
      maxBrightness: present ? files.maxBrightness : 0,
      trigger: (devices.get(name) ?? files).trigger,
      picked: picked.has(name),
      // The system service is given access only to those that are picked.
      error: picked.has(name) ? files.check() : undefined,
    };
  }

  ctx.onStop(() => Promise.all(devices.values().map((device) => device.close())));
  ctx.onConfig(pick);
  await pick();
  ctx.serve(listLeds, () => [...new Set(namesIn(root)).union(picked)].sort().map(describe));
}

function namesIn(root: string): string[] {
  try {
    return Array.from(Deno.readDirSync(root), ({ name }) => name);
  } catch {
    return [];
  }
}

/** After a reboot the kernel has set every LED anew, and what was stored no longer applies. */
function bootId(): string {
  try {
    return Deno.readTextFileSync("/proc/sys/kernel/random/boot_id").trim();
  } catch {
    return "";
  }
}
