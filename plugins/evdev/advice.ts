/**
 * The causes and fixes of the driver's errors and notices. `blinkbus doctor` shows them too.
 *
 * @module
 */

import { type ErrorDetails, messageOf } from "../../core/mod.ts";
import { SystemError } from "./linux/libc.ts";
import { UINPUT } from "./linux/uinput.ts";

export const NOT_LINUX: ErrorDetails = {
  code: "not-linux",
  cause: "The evdev driver needs Linux.",
  fix: Deno.build.os === "windows"
    ? "Turn it off. On Windows, the windows-keyboard plugin reads keyboards."
    : "Use the virtual keyboard in the dashboard, or turn on the usb-hid plugin.",
};

export const NO_DEVICES: ErrorDetails = {
  code: "no-devices",
  cause: "Linux shows no keyboard or mouse in /dev/input.",
  fix: "Plug a keyboard in, or use the virtual keyboard in the dashboard. " +
    "A container needs --device /dev/input.",
};

export const GRABBED_ELSEWHERE: ErrorDetails = {
  code: "grabbed-elsewhere",
  cause: "Another program has grabbed it, so only that program receives its keys.",
  fix: "Make that program ignore this device. To find the program, run blinkbus doctor.",
};

const EXCLUDE_OWN_NODES = 'Make the remapper leave devices whose phys begins with "blinkbus/" ' +
  "alone, or start the remapper before blinkbus.";

export const OUTPUT_GRABBED: ErrorDetails = {
  code: "output-grabbed",
  cause: "A remapper has grabbed a device through which blinkbus sends keys, " +
    "and may remap them again.",
  fix: EXCLUDE_OWN_NODES,
};

export const REMAPPER_LOOP: ErrorDetails = {
  code: "remapper-loop",
  cause: "This device belongs to a remapper that has also grabbed its virtual copy. " +
    "Keys that blinkbus passes through would come back in a loop.",
  fix: EXCLUDE_OWN_NODES,
};

export const STALLED: ErrorDetails = {
  code: "stalled",
  cause: "blinkbus stalled or was stopped, so the watchdog released all held keys, " +
    "and ended all grabs until blinkbus resumed.",
  fix: "If you did not stop blinkbus, check the log for other messages from that time.",
};

/** Advice for a device that a remapper has grabbed. `output` names the remapper's own device. */
export function remappedDetails(output: string): ErrorDetails {
  return {
    code: "remapped",
    cause: "A remapper has grabbed this device, and sends its input through another device.",
    fix: `Use ${output} for bindings, grabs and lights.`,
  };
}

/** Returns the cause and the fix of an error that was thrown while opening a device. */
export function detailsOfOpenError(error: unknown): ErrorDetails {
  if (error instanceof SystemError) {
    const path = error.subject;
    switch (error.code) {
      case "EACCES":
        return permissionDenied(path);
      case "EPERM":
        return forbidden(path);
      case "ENOENT":
      case "ENODEV":
      case "ENXIO":
        return path === UINPUT ? uinputMissing() : nodeMissing(path);
    }
  }
  return {
    code: "device-failed",
    cause: `${messageOf(error)}.`,
    fix: "See the kernel's log: sudo dmesg",
  };
}

function permissionDenied(path: string): ErrorDetails {
  return {
    code: "device-permission-denied",
    cause: `This user may not read and write ${path}.`,
    fix: "Run sudo blinkbus setup, which installs a udev rule. For details, run blinkbus doctor.",
    commands: ["sudo blinkbus setup"],
  };
}

function forbidden(path: string): ErrorDetails {
  return {
    code: "device-forbidden",
    cause: `A container or a systemd unit forbids ${path}.`,
    fix: `Allow it with --device ${path}, or with DeviceAllow= in the unit.`,
  };
}

function uinputMissing(): ErrorDetails {
  return {
    code: "uinput-missing",
    cause: "The kernel's uinput module is not loaded.",
    fix: "To send keys, run sudo modprobe uinput. A container needs --device /dev/uinput.",
    commands: ["sudo modprobe uinput"],
  };
}

function nodeMissing(path: string): ErrorDetails {
  return {
    code: "device-node-missing",
    cause: `The kernel has the device, but ${path} is missing.`,
    fix: `In a container, pass it in with --device ${path}.`,
  };
}
