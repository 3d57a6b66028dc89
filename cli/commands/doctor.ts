import type { Device } from "../../core/input/device.ts";
import { linesOfSteps, mergeSteps } from "../../core/util/fix_steps.ts";
import { NOT_LINUX } from "../../plugins/evdev/advice.ts";
import { diagnosisOf, type Finding } from "../doctor/finding.ts";
import { examineInput, examineUinput } from "../doctor/input.ts";
import { examineHidraw, examineLeds } from "../doctor/lights.ts";
import type { ServiceFlags } from "../find_service.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printJson, printLines, type Span } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, ServiceClient } from "../service_client.ts";
import { SYSTEM_DATA_DIR } from "../setup/system.ts";

export const help = `Usage: blinkbus doctor [flags]

Checks whether you can use each device, and prints the cause and the fix of each problem. It needs
no running service, and exits with 1 if it finds a problem.

${CLIENT_HELP}`;

const SERVICE_TIMEOUT_MS = 2000;
const COLOR_BY_STATUS = { ok: "green", note: "yellow", problem: "red" } as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, CLIENT_FLAGS);
  if (positionals.length > 0) throw usageError("doctor takes no arguments. See --help.");
  const findings = await examine(await fetchServiceDevices(values));
  if (values.json) printJson(findings);
  else printLines(formatFindings(findings));
  return findings.some(({ status }) => status === "problem") ? 1 : 0;
}

async function examine(serviceDevices: Device[]): Promise<Finding[]> {
  switch (Deno.build.os) {
    case "linux":
      return [
        ...examineInput(serviceDevices),
        examineUinput(),
        ...examineHidraw(),
        ...examineLeds(),
      ];
    case "windows": {
      const { examineWindows } = await import("../doctor/windows.ts");
      return await examineWindows(serviceDevices);
    }
    default:
      return [{ subject: "Keyboards and mice", paths: [], ...diagnosisOf("problem", NOT_LINUX) }];
  }
}

/**
 * Returns the devices of the running service, or none if no service answers. The doctor needs them
 * to distinguish the service's own grabs from those of other programs.
 */
async function fetchServiceDevices(flags: ServiceFlags): Promise<Device[]> {
  for (const candidate of [flags, { "data-dir": SYSTEM_DATA_DIR }]) {
    try {
      const client = new ServiceClient(candidate);
      return await client.call("GET", "/api/devices", undefined, SERVICE_TIMEOUT_MS);
    } catch { /* No service answers there, so try the next candidate. */ }
  }
  return [];
}

function formatFindings(findings: Finding[]): Span[][] {
  const lines: Span[][] = [];
  for (const { subject, paths, status, cause } of findings) {
    const label: Span = { style: COLOR_BY_STATUS[status], text: status.padEnd("problem".length) };
    lines.push([label, `  ${[subject, ...paths].join("  ")}`]);
    if (cause) lines.push([`         ${cause}`]);
  }
  const steps = mergeSteps(findings.flatMap(({ steps = [] }) => steps));
  if (steps.length > 0) lines.push([], [{ style: "bold", text: "What to do" }]);
  lines.push(...linesOfSteps(steps).map((line) => [line]));
  if (Deno.build.os === "linux" && Deno.uid() === 0) {
    lines.push([], ["Root can open any device. To check your permissions, run this without sudo."]);
  }
  return lines;
}
