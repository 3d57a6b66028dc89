import type { Device } from "../../core/input/device.ts";
import { messageOf } from "../../core/util/problem.ts";
import { loadHidSystem } from "../../plugins/usb-hid/system.ts";
import { canSetIndicators, ONE_DEVICE_NOTICE } from "../../plugins/windows-keyboard/driver.ts";
import { createSharedMemory, startHook } from "../../plugins/windows-keyboard/hook.ts";
import driver from "../../plugins/windows-keyboard/mod.ts";
import { type Diagnosis, diagnosisOf, type Finding, fixFields } from "./finding.ts";

/**
 * Checks the keyboard hook, the keyboard lights and HIDAPI on Windows. `serviceDevices` are the
 * devices of the running service, and are empty if none is running.
 */
export async function examineWindows(serviceDevices: Device[]): Promise<Finding[]> {
  return [
    { subject: "Keyboards", paths: [], ...await diagnoseHook() },
    { subject: "Keyboard lights", paths: [], ...await diagnoseLights(serviceDevices) },
    { subject: "Raw HID", paths: [], ...await diagnoseHid() },
  ];
}

async function diagnoseHook(): Promise<Diagnosis> {
  try {
    using _hook = await startHook(createSharedMemory(), () => {}, () => {});
    return { status: "ok", cause: ONE_DEVICE_NOTICE };
  } catch (error) {
    const fix = "Run blinkbus on your desktop, and let your security software allow deno.exe.";
    return diagnosisOf("problem", { code: "hook-failed", cause: messageOf(error), fix });
  }
}

async function diagnoseLights(serviceDevices: Device[]): Promise<Diagnosis> {
  // Testing the lights would overwrite what a running service shows, so the service's own result is
  // used if there is one. The mode is `set` (the lights are set directly) or `toggled`.
  const lightsMode = serviceDevices.find((device) => device.driver === driver.id)?.details?.lights;
  const canSetLights = lightsMode ? lightsMode === "set" : await canSetIndicators();
  if (canSetLights) return { status: "ok" };
  return {
    status: "note",
    cause:
      "No keyboard lets its lights be set directly, so blinkbus toggles a light's lock instead.",
    ...fixFields({
      text: "To use Num Lock and Caps Lock as well as Scroll Lock, which changes what you type:",
      commands: [`blinkbus config set ${driver.id} toggle=all`],
    }),
  };
}

async function diagnoseHid(): Promise<Diagnosis> {
  try {
    const hid = await loadHidSystem();
    await hid.list();
    return { status: "ok" };
  } catch (error) {
    return { status: "note", cause: `${messageOf(error)} Only usb-hid needs it.` };
  }
}
