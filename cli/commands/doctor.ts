import type { Device } from "../../core/input/device.ts";
import { linesOfSteps, mergeSteps } from "../../core/util/fix_steps.ts";
import { NOT_LINUX } from "../../plugins/evdev/advice.ts";
import { type Finding, verdictOf } from "../doctor/finding.ts";
import { examineInput, examineUinput } from "../doctor/input.ts";
import { examineHidraw, examineLeds } from "../doctor/lights.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printJson, printLines, type Span } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";
import { SYSTEM_DATA_DIR } from "../setup/system.ts";

export const help = `Usage: blinkbus doctor [flags]

Tries each device as this user, says why it does not work, and prints the fix. It needs no
running service, and exits with 1 if it finds a problem.

${REMOTE_HELP}`;

const SERVICE_WAIT_MS = 2000;
const COLOURS = { ok: "green", note: "yellow", problem: "red" } as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, REMOTE_FLAGS);
  if (positionals.length > 0) throw usageError("doctor takes no arguments. See --help.");
  const findings = await examine(await devicesOfService(values));
  if (values.json) printJson(findings);
  else printLines(describe(findings));
  return findings.some(({ status }) => status === "problem") ? 1 : 0;
}

async function examine(known: Device[]): Promise<Finding[]> {
  switch (Deno.build.os) {
    case "linux":
      return [...examineInput(known), examineUinput(), ...examineHidraw(), ...examineLeds()];
    case "windows":
      return await (await import("../doctor/windows.ts")).examineWindows(known);
    default:
      return [{ subject: "Keyboards and mice", paths: [], ...verdictOf("problem", NOT_LINUX) }];
  }
}

/** A service, if there is one, can tell its own grabs from another program's. */
async function devicesOfService(flags: ConstructorParameters<typeof Remote>[0]): Promise<Device[]> {
  for (const place of [flags, { "data-dir": SYSTEM_DATA_DIR }]) {
    try {
      return await new Remote(place).call("GET", "/api/devices", undefined, SERVICE_WAIT_MS);
    } catch { /* None answers there. */ }
  }
  return [];
}

function describe(findings: Finding[]): Span[][] {
  const lines = findings.flatMap(({ subject, paths, status, cause }): Span[][] => [
    [{ style: COLOURS[status], text: status.padEnd(7) }, `  ${[subject, ...paths].join("  ")}`],
    ...cause ? [[`         ${cause}`]] : [],
  ]);
  const steps = mergeSteps(findings.flatMap(({ steps = [] }) => steps));
  if (steps.length > 0) lines.push([], [{ style: "bold", text: "What to do" }]);
  lines.push(...linesOfSteps(steps).map((line) => [line]));
  if (Deno.build.os === "linux" && Deno.uid() === 0) {
    lines.push([], ["Root may open anything. To check permissions, run this without sudo."]);
  }
  return lines;
}
