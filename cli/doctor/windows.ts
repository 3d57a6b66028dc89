import type { Device } from "../../core/input/device.ts";
import { messageOf } from "../../core/util/problem.ts";
import { loadSystem } from "../../plugins/usb-hid/system.ts";
import { canSetIndicators, ONE_DEVICE } from "../../plugins/windows-keyboard/driver.ts";
import { sharedMemory, startHook } from "../../plugins/windows-keyboard/hook.ts";
import driver from "../../plugins/windows-keyboard/mod.ts";
import { type Finding, fixOf, type Verdict, verdictOf } from "./finding.ts";

/** Tries the keyboard hook, the lights and HIDAPI. `known` are a running service's devices. */
export async function examineWindows(known: Device[]): Promise<Finding[]> {
  return [
    { subject: "Keyboards", paths: [], ...await tryHook() },
    { subject: "Keyboard lights", paths: [], ...await tryLights(known) },
    { subject: "Raw HID", paths: [], ...await tryHid() },
  ];
}

async function tryHook(): Promise<Verdict> {
  try {
    using _hook = await startHook(sharedMemory(), () => {}, () => {});
    return { status: "ok", cause: ONE_DEVICE };
  } catch (error) {
    const fix = "Run blinkbus on your desktop, and let your security software allow deno.exe.";
    return verdictOf("problem", { code: "hook-failed", cause: messageOf(error), fix });
  }
}

/** A service is asked first, as trying would wipe what it shows. */
async function tryLights(known: Device[]): Promise<Verdict> {
  const lights = known.find((device) => device.driver === driver.id)?.details?.lights;
  if (lights ? lights === "set" : await canSetIndicators()) return { status: "ok" };
  return {
    status: "note",
    cause: "No keyboard lets its lights be set, so a light is worked by toggling its lock.",
    ...fixOf({
      text: "For more than Scroll Lock, at the price of changing what you type:",
      commands: [`blinkbus config set ${driver.id} toggle=all`],
    }),
  };
}

async function tryHid(): Promise<Verdict> {
  try {
    await (await loadSystem()).list();
    return { status: "ok" };
  } catch (error) {
    return { status: "note", cause: `${messageOf(error)} Only usb-hid needs it.` };
  }
}
