import type { Device } from "../../core/input/device.ts";
import { listFolder, readAttribute } from "../../core/util/files.ts";
import { GRABBED_ELSEWHERE, NO_DEVICES, remapped } from "../../plugins/evdev/advice.ts";
import { findHardware, type Hardware, isOnDemand } from "../../plugins/evdev/discovery/hardware.ts";
import { isGrabbed } from "../../plugins/evdev/linux/event_node.ts";
import { libc, openDevice } from "../../plugins/evdev/linux/libc.ts";
import { listNodes } from "../../plugins/evdev/linux/sysfs.ts";
import { UINPUT } from "../../plugins/evdev/linux/uinput.ts";
import { outputOf } from "../../plugins/evdev/discovery/remappers.ts";
import { explain } from "./access.ts";
import { type Finding, fixOf, type Verdict, verdictOf } from "./finding.ts";

/** Tries each keyboard and mouse, and what else a running service needs. `known` are its devices. */
export function examineInput(known: Device[], { skipWorking = false } = {}): Finding[] {
  const found = findHardware(listNodes());
  const isNeeded = ({ nodes }: Hardware): boolean =>
    known.some(({ details, open, error }) => details?.path === nodes[0].path && (open || error));
  const findings = found.filter((hardware) => !isOnDemand(hardware) || isNeeded(hardware)).map(
    (hardware): Finding => {
      const paths = hardware.nodes.map(({ path }) => path);
      const device = known.find(({ details }) => details?.path === paths[0]);
      const verdict: Verdict = device?.grabbed
        ? { status: "ok", cause: "The running service has grabbed it, as its settings ask." }
        : device?.notice && Deno.uid() !== 0
        ? { status: "note", cause: device.notice }
        : skipWorking && device && !device.error
        ? { status: "ok" }
        : tryNodes(hardware, found);
      return { subject: hardware.name, paths, ...verdict };
    },
  );
  if (findings.length > 0) return findings;
  return [{ subject: "Keyboards and mice", paths: [], ...verdictOf("problem", NO_DEVICES) }];
}

/** Tries the device through which keys are sent. */
export function examineUinput(): Finding {
  const about = { subject: "Sending keys", paths: [UINPUT] };
  try {
    libc().close(openDevice(UINPUT));
    return { ...about, status: "ok" };
  } catch (error) {
    return { ...about, ...explain(error, [UINPUT]) };
  }
}

function tryNodes(hardware: Hardware, all: Hardware[]): Verdict {
  const paths = hardware.nodes.map(({ path }) => path);
  let grabbed: string | undefined;
  try {
    grabbed = paths.find(isGrabbedAt);
  } catch (error) {
    return explain(error, paths);
  }
  if (grabbed === undefined) return { status: "ok" };
  const holders = holdersOf(grabbed);
  const suspects = holders.length > 0 ? ` It is open in: ${holders.join(", ")}.` : "";
  const output = outputOf(hardware, all.filter((other) => other !== hardware));
  if (output) {
    const advice = remapped(`${output.name} (${output.nodes[0].path})`);
    return verdictOf("note", { ...advice, cause: advice.cause + suspects });
  }
  const release = {
    text: "Make the program that has the grab leave that device alone.",
    commands: [],
  };
  const lookAsRoot = {
    text: "To look among other users' programs:",
    commands: ["sudo blinkbus doctor"],
  };
  return {
    status: "problem",
    code: GRABBED_ELSEWHERE.code,
    cause: GRABBED_ELSEWHERE.cause + suspects,
    ...Deno.uid() === 0 ? fixOf(release) : fixOf(release, lookAsRoot),
  };
}

function isGrabbedAt(path: string): boolean {
  using held = new DisposableStack();
  return isGrabbed(held.adopt(openDevice(path), libc().close));
}

/** The processes that have `path` open, as far as this user may see. */
function holdersOf(path: string): string[] {
  const leadsThere = (link: string): boolean => {
    try {
      return Deno.readLinkSync(link) === path;
    } catch {
      return false;
    }
  };
  return listFolder("/proc").filter((pid) => /^\d+$/.test(pid))
    .filter((pid) =>
      listFolder(`/proc/${pid}/fd`).some((fd) => leadsThere(`/proc/${pid}/fd/${fd}`))
    )
    .map((pid) => `${readAttribute(`/proc/${pid}/comm`)} (${pid})`);
}
