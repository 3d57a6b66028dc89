import { type ErrorDetails, messageOf } from "../../core/mod.ts";
import { SystemError } from "./linux/libc.ts";
import { UINPUT } from "./linux/uinput.ts";

export const NOT_LINUX: ErrorDetails = {
  code: "not-linux",
  cause: "The evdev driver needs Linux.",
  fix: Deno.build.os === "windows"
    ? "Turn it off: the windows-keyboard plugin reads keyboards here."
    : "Use the virtual keyboard in the dashboard, or turn on the usb-hid plugin.",
};

export const NO_DEVICES: ErrorDetails = {
  code: "no-devices",
  cause: "Linux shows no keyboard or mouse in /dev/input.",
  fix: "Plug a keyboard in, or use the dashboard's. A container needs --device /dev/input.",
};

export const GRABBED_ELSEWHERE: ErrorDetails = {
  code: "grabbed-elsewhere",
  cause: "Another program has grabbed it, so its keys reach nothing else.",
  fix: "Make that program leave this device alone; blinkbus doctor looks for it.",
};

const LEAVE_OURS_ALONE = 'Make the remapper leave devices whose phys begins with "blinkbus/" ' +
  "alone, or start it before blinkbus.";

export const REMAPPED_TWICE: ErrorDetails = {
  code: "output-grabbed",
  cause: "A remapper has grabbed a device through which keys are sent, and may remap them again.",
  fix: LEAVE_OURS_ALONE,
};

export const LOOP: ErrorDetails = {
  code: "remapper-loop",
  cause: "Its remapper has grabbed its twin, so keys that are passed on would only come back.",
  fix: LEAVE_OURS_ALONE,
};

export const STALLED: ErrorDetails = {
  code: "stalled",
  cause: "blinkbus stalled or was stopped, so held keys were released, and grabs until it went on.",
  fix: "If you did not stop it, see what else the log says at that time.",
};

/** Advice on a device that a remapper has grabbed, and whose keys come out of `output`. */
export function remapped(output: string): ErrorDetails {
  return {
    code: "remapped",
    cause: "A remapper has grabbed it, and passes its input on through a device of its own.",
    fix: `Use ${output} for bindings, grabs and lights.`,
  };
}

/** Advice on an `error` from opening a device. */
export function adviseOn(error: unknown): ErrorDetails {
  const { code, subject: path } = error instanceof SystemError ? error : { code: "", subject: "" };
  if (code === "EACCES") {
    return {
      code: "device-permission-denied",
      cause: `This user may not read and write ${path}.`,
      fix: "Run sudo blinkbus setup, which installs a udev rule; blinkbus doctor tells more.",
      commands: ["sudo blinkbus setup"],
    };
  }
  if (code === "EPERM") {
    return {
      code: "device-forbidden",
      cause: `A container or a systemd unit forbids ${path}.`,
      fix: `Allow it with --device ${path}, or with DeviceAllow= in the unit.`,
    };
  }
  if (code !== "ENOENT" && code !== "ENODEV" && code !== "ENXIO") {
    return {
      code: "device-failed",
      cause: `${messageOf(error)}.`,
      fix: "See the kernel's log: sudo dmesg",
    };
  }
  return path === UINPUT
    ? {
      code: "uinput-missing",
      cause: "The kernel's uinput module is not loaded.",
      fix: "To send keys, run sudo modprobe uinput; a container needs --device /dev/uinput.",
      commands: ["sudo modprobe uinput"],
    }
    : {
      code: "device-node-missing",
      cause: `The kernel has the device, but ${path} is missing.`,
      fix: `In a container, pass it in with --device ${path}.`,
    };
}
