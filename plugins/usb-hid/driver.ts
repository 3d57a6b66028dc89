import { type Device, messageOf, type PluginContext } from "../../core/mod.ts";
import { HidDevice } from "./device.ts";
import { idOf } from "./identity.ts";
import { statusLightOf } from "./status_lights.ts";
import type { Found, HidSystem } from "./system.ts";

/** HIDAPI tells of no hotplug, and watching /dev would wake us for every write to a terminal. */
export const POLL_MS = 1000;

/** Keeps a device for each HID interface that is plugged in, until the plugin stops. */
export async function drive(ctx: PluginContext, system: HidSystem): Promise<void> {
  const devices = new Set<HidDevice>();
  let scanning: Promise<void> | undefined;
  let stale = false;

  async function scan(): Promise<void> {
    const present = await system.list();
    if (ctx.signal.aborted) return;
    for (const device of devices) {
      const { found, leftToOther } = device;
      const stays = present.some(({ instance }) => instance === found.instance);
      if (stays && leftToOther === otherOwns(found, ctx.devices.list())) continue;
      devices.delete(device);
      await device.close();
    }
    for (const found of present) {
      if (devices.values().some((device) => device.found.instance === found.instance)) continue;
      const id = idOf(found, (id) => ctx.devices.get(id) !== undefined);
      const leftToOther = otherOwns(found, ctx.devices.list());
      devices.add(new HidDevice(ctx, system, id, found, leftToOther, rescan));
    }
    await Promise.all(devices.values().map((device) => device.sync()));
  }

  function rescan(): Promise<void> {
    stale = true;
    return scanning ??= (async () => {
      await undefined;
      while (stale && !ctx.signal.aborted) {
        stale = false;
        await scan().then(
          () => ctx.notice(undefined),
          (error) => ctx.notice(`Cannot list the HID devices: ${messageOf(error)}`),
        );
      }
      scanning = undefined;
    })();
  }

  ctx.onStop(async () => {
    await scanning;
    await Promise.all(devices.values().map((device) => device.close()));
  });
  // Another driver may have taken or left a device, or the user may have shared a device.
  ctx.on("device.*", ({ payload }) => {
    const { driver, details } = payload as Device;
    if (
      driver !== ctx.id && details?.paths ||
      devices.values().some((device) => device.sharingChanged)
    ) rescan();
  });
  ctx.every(POLL_MS, rescan);
  await rescan();
}

/** Whether another driver has one of this interface's nodes, and so works its lights. */
function otherOwns(found: Found, devices: Device[]): boolean {
  const nodes = statusLightOf(found) ? [found.path] : found.eventNodes;
  return devices.some(({ state, details }) =>
    state === "connected" &&
    nodes.some((node) => details?.paths?.split(" ").includes(node))
  );
}
