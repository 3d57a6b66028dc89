import type { PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import { type ProgramEffect, whyProgramCannotRun } from "../effects/external/programs.ts";

/**
 * Returns a function that lists the parts of the config that cannot work with the desktop in its
 * current state. The config is searched only once, here, because the function is called on every
 * change of the focus.
 */
export function prepareDesktopWarnings(ctx: PluginContext<Config>): () => string[] {
  const { actions, bindings } = ctx.config;
  const needsFocus = bindings.some(({ app }) => app !== undefined);
  // All effects of one kind need the same permission, so one example of each kind is enough.
  const examples = new Map<"launch" | "desktop" | "service", ProgramEffect>();
  for (const effect of Object.values(actions).flatMap((action) => action.do ?? [])) {
    if (effect.type === "launch") examples.set("launch", effect);
    if (effect.type === "command") examples.set(effect.desktop ? "desktop" : "service", effect);
  }

  return () => {
    const warnings = new Set<string>();
    for (const effect of examples.values()) {
      const fix = whyProgramCannotRun(ctx, effect)?.fix;
      if (fix) warnings.add(`Commands will not run. ${fix}`);
    }
    const { focusError } = ctx.desktop.state();
    if (needsFocus && focusError) warnings.add(`Bindings with an app do not apply. ${focusError}`);
    return [...warnings];
  };
}
