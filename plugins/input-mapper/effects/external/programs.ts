import { type ErrorDetails, type PluginContext, Problem, runProgram } from "../../../../core/mod.ts";
import type { EffectOf } from "../schema.ts";
import type { Values } from "../values/fill.ts";

const OFF_IN_SERVICE: ErrorDetails = {
  code: "commands-off",
  cause: "Commands are off.",
  fix: "Start blinkbus with --allow-commands.",
  commands: ["blinkbus start --allow-commands"],
};
const OFF_ON_DESKTOP: ErrorDetails = {
  code: "desktop-commands-off",
  cause: "Commands are off.",
  fix: "Start blinkbus desktop with --allow-commands.",
  commands: ["blinkbus desktop --allow-commands"],
};
const NO_DESKTOP: ErrorDetails = {
  ...OFF_ON_DESKTOP,
  code: "no-desktop",
  fix: "Run blinkbus desktop --allow-commands on the desktop, and keep Desktop link on.",
};

/** An effect that runs a program. */
export type ProgramEffect = EffectOf<"command" | "launch">;

/** Why `effect` cannot run as things are, and the fix. */
export function obstacleTo(ctx: PluginContext, effect: ProgramEffect): ErrorDetails | undefined {
  const { reach, allowCommands } = ctx.desktop.state();
  if (isForHelper(ctx, effect)) return allowCommands ? undefined : OFF_ON_DESKTOP;
  if (reach === "none" && isForDesktop(effect)) {
    // A machine with no desktop can still launch a player or a server.
    return effect.type === "launch" && ctx.service.allowCommands ? undefined : NO_DESKTOP;
  }
  return ctx.service.allowCommands ? undefined : OFF_IN_SERVICE;
}

/** The function that runs `effect` where it belongs. Throws if it cannot run. */
export function runnerOf(
  ctx: PluginContext,
  effect: ProgramEffect,
  { action, amount, device, text }: Values,
): (signal: AbortSignal) => Promise<string> {
  const obstacle = obstacleTo(ctx, effect);
  if (obstacle) throw new Problem(403, obstacle);
  const env = {
    BLINKBUS_ACTION: action,
    BLINKBUS_AMOUNT: String(amount),
    BLINKBUS_DEVICE: device,
    ...text !== undefined && { BLINKBUS_TEXT: text },
  };
  const program = { argv: effect.argv, launch: effect.type === "launch", env };
  if (isForHelper(ctx, effect)) return (signal) => ctx.desktop.run(program, signal);
  const astray = program.launch && ctx.desktop.state().reach === "none";
  const remark = astray ? " No desktop is connected, so it runs as the service." : "";
  return async (signal) => await runProgram(program, signal) + remark;
}

function isForDesktop(effect: ProgramEffect): boolean {
  return effect.type === "launch" || effect.desktop === true;
}

function isForHelper(ctx: PluginContext, effect: ProgramEffect): boolean {
  return isForDesktop(effect) && ctx.desktop.state().reach === "helper";
}
