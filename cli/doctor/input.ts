/** The doctor's checks of input devices on Linux. @module */

import type { Device } from "../../core/input/device.ts";
import { listFolder, readAttribute } from "../../core/util/files.ts";
import type { FixStep } from "../../core/util/fix_steps.ts";
import { GRABBED_ELSEWHERE, NO_DEVICES, remappedDetails } from "../../plugins/evdev/advice.ts";
import { findHardware, type Hardware, isOnDemand } from "../../plugins/evdev/discovery/hardware.ts";
import { guessRemapperOutput } from "../../plugins/evdev/discovery/remappers.ts";
import { isGrabbed } from "../../plugins/evdev/linux/event_node.ts";
import { libc, openDevice } from "../../plugins/evdev/linux/libc.ts";
import { listNodes } from "../../plugins/evdev/linux/sysfs.ts";
import { UINPUT } from "../../plugins/evdev/linux/uinput.ts";
import { diagnoseOpenError } from "./access.ts";
import { type Diagnosis, diagnosisOf, type Finding, fixFields } from "./finding.ts";

/**
 * Checks each keyboard and mouse, and any other input device that the service has tried to open.
 * `serviceDevices` are the devices of the running service, and are empty if none is running. With
 * `skipWorking`, a device for which the service reports no error is not opened.
 */
export function examineInput(serviceDevices: Device[], { skipWorking = false } = {}): Finding[] {
  const allHardware = findHardware(listNodes());

  function diagnose(hardware: Hardware, device: Device | undefined): Diagnosis {
    if (device?.grabbed) {
      return { status: "ok", cause: "The running service has grabbed it, as its settings ask." };
    }
    // The service's notice about the device is used, except for root. Root can find out more,
    // because it sees every user's processes.
    if (device?.notice && Deno.uid() !== 0) return { status: "note", cause: device.notice };
    if (skipWorking && device && !device.error) return { status: "ok" };
    return diagnoseNodes(hardware, allHardware);
  }

  const findings: Finding[] = [];
  for (const hardware of allHardware) {
    const paths = hardware.nodes.map(({ path }) => path);
    const devices = serviceDevices.filter(({ details }) => details?.path === paths[0]);
    const isNeededByService = devices.some(({ open, error }) => open || error);
    // An on-demand device stays closed until a plugin needs its input.
    if (isOnDemand(hardware) && !isNeededByService) continue;
    findings.push({ subject: hardware.name, paths, ...diagnose(hardware, devices[0]) });
  }
  if (findings.length > 0) return findings;
  return [{ subject: "Keyboards and mice", paths: [], ...diagnosisOf("problem", NO_DEVICES) }];
}

/** Checks uinput, the device through which blinkbus sends keys. */
export function examineUinput(): Finding {
  const device = { subject: "Sending keys", paths: [UINPUT] };
  try {
    libc().close(openDevice(UINPUT));
    return { ...device, status: "ok" };
  } catch (error) {
    return { ...device, ...diagnoseOpenError(error, [UINPUT]) };
  }
}

/** Opens the event nodes of `hardware`, and checks that no other program has grabbed them. */
function diagnoseNodes(hardware: Hardware, allHardware: Hardware[]): Diagnosis {
  const paths = hardware.nodes.map(({ path }) => path);
  let grabbedPath: string | undefined;
  try {
    grabbedPath = paths.find(isNodeGrabbed);
  } catch (error) {
    return diagnoseOpenError(error, paths);
  }
  if (grabbedPath === undefined) return { status: "ok" };

  const processes = listProcessesUsing(grabbedPath);
  const processNote = processes.length > 0 ? ` It is open in: ${processes.join(", ")}.` : "";
  // A remapper, such as keyd, grabs a keyboard and sends its keys through an output device.
  const remapperOutput = guessRemapperOutput(
    hardware,
    allHardware.filter((other) => other !== hardware),
  );
  if (remapperOutput) {
    const advice = remappedDetails(`${remapperOutput.name} (${remapperOutput.nodes[0].path})`);
    return diagnosisOf("note", { ...advice, cause: advice.cause + processNote });
  }
  const steps: FixStep[] = [
    { text: "Configure the program that has grabbed the device to ignore it.", commands: [] },
  ];
  if (Deno.uid() !== 0) {
    steps.push({ text: "To check other users' programs too:", commands: ["sudo blinkbus doctor"] });
  }
  return {
    status: "problem",
    code: GRABBED_ELSEWHERE.code,
    cause: GRABBED_ELSEWHERE.cause + processNote,
    ...fixFields(...steps),
  };
}

function isNodeGrabbed(path: string): boolean {
  const descriptor = openDevice(path);
  try {
    return isGrabbed(descriptor);
  } finally {
    libc().close(descriptor);
  }
}

/** Returns `name (pid)` for each process that has `path` open and that this user may inspect. */
function listProcessesUsing(path: string): string[] {
  const linksToPath = (link: string): boolean => {
    try {
      return Deno.readLinkSync(link) === path;
    } catch {
      return false;
    }
  };
  const hasPathOpen = (pid: string): boolean =>
    listFolder(`/proc/${pid}/fd`).some((fd) => linksToPath(`/proc/${pid}/fd/${fd}`));
  const pids = listFolder("/proc").filter((name) => /^\d+$/.test(name));
  return pids.filter(hasPathOpen).map((pid) => `${readAttribute(`/proc/${pid}/comm`)} (${pid})`);
}
