import { type Device, messageOf, type PluginContext } from "../../core/mod.ts";
import { HidDevice } from "./device.ts";
import { idOf } from "./identity.ts";
import { statusLightOf } from "./status_lights.ts";
import type { HidInterface, HidSystem } from "./system.ts";

/**
 * We poll for new devices, because HIDAPI has no hotplug events, and watching /dev would wake the
 * service at every write to a terminal.
 */
export const POLL_MS = 1000;

/**
 * Keeps one device registered for each HID interface that is plugged in, until the plugin stops.
 */
export async function startDriver(ctx: PluginContext, system: HidSystem): Promise<void> {
  const devices = new Set<HidDevice>();
  let refreshLoop: Promise<void> | undefined;
  let isRefreshPending = false;

  async function refresh(): Promise<void> {
    const pluggedIn = await system.list();
    if (ctx.signal.aborted) return;
    // A device that another driver has started or stopped using is removed here, and added again
    // below.
    for (const device of devices) {
      const { hid, isOwnedByOtherDriver } = device;
      const isPluggedIn = pluggedIn.some(({ instance }) => instance === hid.instance);
      if (isPluggedIn && isOwnedByOtherDriver === hasOtherDriver(hid, ctx.devices.list())) continue;
      devices.delete(device);
      await device.close();
    }
    for (const hid of pluggedIn) {
      if (devices.values().some((device) => device.hid.instance === hid.instance)) continue;
      const id = idOf(hid, (id) => ctx.devices.get(id) !== undefined);
      const isOwnedByOtherDriver = hasOtherDriver(hid, ctx.devices.list());
      devices.add(new HidDevice(ctx, system, id, hid, isOwnedByOtherDriver, requestRefresh));
    }
    await Promise.all(devices.values().map((device) => device.sync()));
  }

  /** Refreshes run one at a time. All requests made during a refresh cause only one more. */
  function requestRefresh(): Promise<void> {
    isRefreshPending = true;
    refreshLoop ??= refreshWhilePending();
    return refreshLoop;
  }

  async function refreshWhilePending(): Promise<void> {
    // Let `requestRefresh` set `refreshLoop` before the loop can end and clear it.
    await Promise.resolve();
    while (isRefreshPending && !ctx.signal.aborted) {
      isRefreshPending = false;
      try {
        await refresh();
        ctx.notice(undefined);
      } catch (error) {
        ctx.notice(`Cannot list the HID devices: ${messageOf(error)}`);
      }
    }
    refreshLoop = undefined;
  }

  ctx.onStop(async () => {
    await refreshLoop;
    await Promise.all(devices.values().map((device) => device.close()));
  });
  ctx.on("device.*", ({ payload }) => {
    const { driver, details } = payload as Device;
    // Another driver may have opened or closed a device file of one of our interfaces.
    const mayHaveNewOwner = driver !== ctx.id && details?.paths;
    if (mayHaveNewOwner || devices.values().some((device) => device.hasSharingChanged)) {
      requestRefresh();
    }
  });
  ctx.every(POLL_MS, requestRefresh);
  await requestRefresh();
}

/**
 * Whether another driver uses one of this interface's files in /dev, and therefore controls its
 * lights. Drivers list the files that they use in `details.paths`, separated by spaces.
 */
function hasOtherDriver(hid: HidInterface, devices: Device[]): boolean {
  const files = statusLightOf(hid) ? [hid.path] : hid.eventNodes;
  return devices.some(({ state, details }) =>
    state === "connected" &&
    files.some((file) => details?.paths?.split(" ").includes(file))
  );
}
