import { didYouMean, messageOf, type PluginContext, quote } from "../../core/mod.ts";
import { type LedStatus, listLeds } from "./api.ts";
import { deviceIdOf, LedDevice, type Taken } from "./led_device.ts";
import { LedFiles } from "./led_files.ts";
import type { Config } from "./mod.ts";

/** Sysfs tells a watcher of neither a new LED nor a new brightness. */
export const POLL_MS = 2000;

/** Keeps a device for each picked LED that is in `root`. */
export function drive(ctx: PluginContext<Config>, root: string): void {
  if (Deno.build.os !== "linux") throw new Error("Only Linux has /sys/class/leds.");
  const boot = bootId();
  const picked = new Set(ctx.config.leds);
  const devices = new Map<string, LedDevice>();
  const filesOf = (name: string): LedFiles => new LedFiles(`${root}/${name}`);

  // Under the system unit, systemd follows this file and gives us access to the LEDs in it.
  const { dataDir } = ctx.service;
  if (dataDir) Deno.writeTextFileSync(`${dataDir}/picked-leds`, [...picked, ""].join("\n"));

  for (const name of ctx.state.keys()) {
    const taken = ctx.state.get(name) as Taken;
    try {
      if (taken.boot === boot && filesOf(name).instance !== undefined) filesOf(name).restore(taken);
    } catch (error) {
      ctx.log(`Cannot restore ${name}: ${messageOf(error)}`);
    }
    ctx.state.delete(name);
  }

  function scan(): void {
    for (const name of picked) {
      const files = filesOf(name);
      if (files.instance !== devices.get(name)?.instance) {
        devices.get(name)?.[Symbol.dispose]();
        devices.delete(name);
        if (files.instance !== undefined) devices.set(name, new LedDevice(ctx, name, files, boot));
      }
      devices.get(name)?.sync();
    }
    const missing = [...picked].find((name) => !devices.has(name));
    ctx.notice(
      missing && `${quote(missing)} is not in ${root}.${didYouMean(missing, namesIn(root))}`,
    );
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

  scan();
  if (picked.size > 0) ctx.every(POLL_MS, scan);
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
