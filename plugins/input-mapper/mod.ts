import { definePlugin, didYouMean, Problem, quote } from "../../core/mod.ts";
import { deadline } from "../../core/util/timers.ts";
import { Capture } from "./capture.ts";
import { configSchema } from "./config.ts";
import { Effects } from "./effects/effects.ts";
import { DEFAULT_LAYER, Layers } from "./engine/layers.ts";
import { Exclusive } from "./exclusive.ts";
import { MappedActions } from "./mapped_actions.ts";
import { Output } from "./output.ts";
import { routes } from "./routes.ts";

/** How long the effects of a release that stopping causes may take. */
const LAST_EFFECTS_MS = 1000;

export default definePlugin({
  id: "input-mapper",
  title: "Input mapper",
  description: "Turns keys, chords and spare keypads into actions.",
  icon: "map",
  enabledByDefault: true,
  config: configSchema,
  routes: Object.values(routes),

  async start(ctx): Promise<void> {
    const { config } = ctx;
    const indicators = Object.entries(config.layers).filter(([, { light }]) => light);
    const lights = indicators.length > 0 ? ctx.lights.claim({ priority: 30 }) : undefined;
    const layers = new Layers(() => {
      for (const [light, sharing] of Map.groupBy(indicators, ([, { light }]) => light!)) {
        if (sharing.some(([name]) => layers.scopes.includes(name))) lights?.set(light, true);
        else lights?.unset(light);
      }
    });
    layers.switchTo(DEFAULT_LAYER);
    const output = new Output(ctx.devices);
    const effects = new Effects(ctx, layers, output);
    const actions = new MappedActions(ctx, effects);
    let lastEffects: Promise<void> | undefined;
    // Cleanups run in reverse, so this wait comes after the listeners and the grabs are gone.
    ctx.onStop(() => deadline(lastEffects, LAST_EFFECTS_MS, "").catch(() => effects.abortAll()));
    const capture = new Capture(ctx);
    const idle = config.paused || config.bindings.length + Object.keys(config.grab).length === 0;
    const listen = idle ? undefined : (await import("./listen.ts")).listen;
    const exclusive = new Exclusive(ctx);
    const engine = listen?.(ctx, { actions, capture, exclusive, layers, output });

    ctx.onStop(() => {
      effects.abortAll();
      lastEffects = actions.watch(() => engine?.releaseAll());
    });

    ctx.serve(routes.poll, ({ params: { name } }) => {
      const amount = actions.poll(name);
      if (amount !== undefined) return { amount };
      const fix = didYouMean(name, actions.names) || " Bind an input to it, or declare it.";
      throw new Problem(404, `The input mapper has no action ${quote(name)}.${fix}`);
    });
    ctx.serve(routes.pollMany, ({ body }) => ({
      amounts: Object.fromEntries(
        new Set(body.actions).values().map((name) => [name, actions.poll(name) ?? 0]),
      ),
    }));
    ctx.serve(routes.status, () => ({
      layers: layers.active,
      results: actions.results,
      escaped: exclusive.escaped,
      apps: ctx.desktop.recentApps(),
    }));
    ctx.serve(routes.capture, ({ body }) => capture.answer(body.timeoutMs));
    ctx.serve(routes.regrab, () => exclusive.regrab());
    ctx.serve(routes.export, () =>
      new Response(`${JSON.stringify(config, null, 2)}\n`, {
        headers: { "content-type": "application/json" },
      }));
    ctx.serve(routes.import, async ({ bytes }) => {
      const { readImport } = await import("./import_file.ts");
      const { patch, ...report } = readImport(await bytes(), config);
      await ctx.plugins.configure("input-mapper", patch);
      return report;
    });
  },
});
