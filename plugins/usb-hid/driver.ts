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
  let scanLoop: Promise<void> | undefined;
  let isScanPending = false;

  async function scan(): Promise<void> {
    const pluggedIn = await system.list();
    if (ctx.signal.aborted) return;
    // A device whose owner has changed is removed here, and added again below.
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
      devices.add(new HidDevice(ctx, system, id, hid, isOwnedByOtherDriver, requestScan));
    }
    await Promise.all(devices.values().map((device) => device.sync()));
  }

  /** Scans run one at a time. All requests made during a scan are served by one more scan. */
  function requestScan(): Promise<void> {
    isScanPending = true;
    scanLoop ??= scanWhilePending();
    return scanLoop;
  }

  async function scanWhilePending(): Promise<void> {
    // Let `requestScan` set `scanLoop` before the loop can end and clear it.
    await Promise.resolve();
    while (isScanPending && !ctx.signal.aborted) {
      isScanPending = false;
      try {
        await scan();
        ctx.notice(undefined);
      } catch (error) {
        ctx.notice(`Cannot list the HID devices: ${messageOf(error)}`);
      }
    }
    scanLoop = undefined;
  }

  ctx.onStop(async () => {
    await scanLoop;
    await Promise.all(devices.values().map((device) => device.close()));
  });
  ctx.on("device.*", ({ payload }) => {
    const { driver, details } = payload as Device;
    // Another driver may have opened or closed a node of one of our interfaces.
    const mayHaveNewOwner = driver !== ctx.id && details?.paths;
    if (mayHaveNewOwner || devices.values().some((device) => device.hasSharingChanged)) {
      requestScan();
    }
  });
  ctx.every(POLL_MS, requestScan);
  await requestScan();
}

/** Whether another driver uses one of this interface's nodes, and therefore controls its lights. */
function hasOtherDriver(hid: HidInterface, devices: Device[]): boolean {
  const nodes = statusLightOf(hid) ? [hid.path] : hid.eventNodes;
  return devices.some(({ state, details }) =>
    state === "connected" &&
    nodes.some((node) => details?.paths?.split(" ").includes(node))
  );
}
