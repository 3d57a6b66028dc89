import type { PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import { obstacleTo, type ProgramEffect } from "../effects/external/programs.ts";

/** Makes the function that says which parts of the config cannot work with the desktop as it is. */
export function desktopWarnings(ctx: PluginContext<Config>): () => string[] {
  const { actions, bindings } = ctx.config;
  const needsFocus = bindings.some(({ app }) => app !== undefined);
  const programs = new Map<string, ProgramEffect>();
  for (const effect of Object.values(actions).flatMap((action) => action.do ?? [])) {
    if (effect.type === "launch") programs.set("launch", effect);
    if (effect.type === "command") programs.set(effect.desktop ? "desktop" : "service", effect);
  }
  return () => {
    const obstacles = new Set(programs.values().map((effect) => obstacleTo(ctx, effect)?.fix));
    const { focusError } = ctx.desktop.state();
    return [
      ...obstacles.values().filter(Boolean).map((fix) => `Commands will not run. ${fix}`),
      ...needsFocus && focusError ? [`Bindings with an app do not apply. ${focusError}`] : [],
    ];
  };
}
