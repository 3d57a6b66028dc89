/**
 * Starts the programs of `command` and `launch` effects. A `launch`, or a `command` with `desktop`
 * set, belongs on the desktop, and goes to the desktop helper if one is connected. Any other
 * program runs as a child of the service. The process that starts it must have `--allow-commands`.
 *
 * @module
 */

import {
  type ErrorDetails,
  type PluginContext,
  Problem,
  runProgram,
} from "../../../../core/mod.ts";
import type { EffectOf } from "../schema.ts";
import type { Values } from "../values/check.ts";

const SERVICE_COMMANDS_OFF: ErrorDetails = {
  code: "commands-off",
  cause: "Commands are off.",
  fix: "Start blinkbus with --allow-commands.",
  commands: ["blinkbus start --allow-commands"],
};
const DESKTOP_COMMANDS_OFF: ErrorDetails = {
  code: "desktop-commands-off",
  cause: "Commands are off.",
  fix: "Start blinkbus desktop with --allow-commands.",
  commands: ["blinkbus desktop --allow-commands"],
};
const NO_DESKTOP: ErrorDetails = {
  ...DESKTOP_COMMANDS_OFF,
  code: "no-desktop",
  fix: "Run blinkbus desktop --allow-commands on the desktop, and keep Desktop link on.",
};

/** An effect that runs a program. */
export type ProgramEffect = EffectOf<"command" | "launch">;

/** Returns why `effect` cannot run now and how to fix that, or undefined if it can run. */
export function whyProgramCannotRun(
  ctx: PluginContext,
  effect: ProgramEffect,
): ErrorDetails | undefined {
  const desktop = ctx.desktop.state();
  if (runsInHelper(ctx, effect)) return desktop.allowCommands ? undefined : DESKTOP_COMMANDS_OFF;
  if (desktop.reach === "none" && belongsOnDesktop(effect)) {
    // A machine with no desktop can still launch a music player or a server.
    return effect.type === "launch" && ctx.service.allowCommands ? undefined : NO_DESKTOP;
  }
  return ctx.service.allowCommands ? undefined : SERVICE_COMMANDS_OFF;
}

/** Returns the function that runs the program of `effect`. Throws a 403 if it cannot run. */
export function prepareProgram(
  ctx: PluginContext,
  effect: ProgramEffect,
  values: Values,
): (signal: AbortSignal) => Promise<string> {
  const error = whyProgramCannotRun(ctx, effect);
  if (error) throw new Problem(403, error);
  const program = { argv: effect.argv, launch: effect.type === "launch", env: variablesOf(values) };
  if (runsInHelper(ctx, effect)) return (signal) => ctx.desktop.run(program, signal);
  const lacksDesktop = program.launch && ctx.desktop.state().reach === "none";
  const note = lacksDesktop ? " No desktop is connected, so it runs as the service." : "";
  return async (signal) => await runProgram(program, signal) + note;
}

/** The environment variables from which a program can safely read the firing's values. */
function variablesOf({ action, amount, device, text }: Values): Record<string, string> {
  const variables: Record<string, string> = {
    BLINKBUS_ACTION: action,
    BLINKBUS_AMOUNT: String(amount),
    BLINKBUS_DEVICE: device,
  };
  if (text !== undefined) variables.BLINKBUS_TEXT = text;
  return variables;
}

function belongsOnDesktop(effect: ProgramEffect): boolean {
  return effect.type === "launch" || effect.desktop === true;
}

function runsInHelper(ctx: PluginContext, effect: ProgramEffect): boolean {
  return belongsOnDesktop(effect) && ctx.desktop.state().reach === "helper";
}
