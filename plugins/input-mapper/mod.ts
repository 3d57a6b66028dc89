import { deadline, definePlugin, didYouMean, Problem, quote } from "../../core/mod.ts";
import { Capture } from "./capture.ts";
import { configSchema } from "./config.ts";
import { Diagnosis } from "./diagnosis.ts";
import { Effects } from "./effects/effects.ts";
import type { Engine } from "./engine/engine.ts";
import { Layers } from "./engine/layers.ts";
import { Exclusive } from "./exclusive.ts";
import { Indicator } from "./indicator.ts";
import { MappedActions } from "./mapped_actions.ts";
import { Output } from "./output.ts";
import { type Imported, routes } from "./routes.ts";

/** How long the effects of a release that stopping causes may take. */
const LAST_EFFECTS_MS = 1000;

export default definePlugin({
  id: "input-mapper",
  title: "Input mapper",
  description: "Turns keys, chords and spare keypads into actions.",
  icon: "map",
  enabledByDefault: true,
  role: "bindings",
  config: configSchema,
  routes: Object.values(routes),

  async start(ctx): Promise<void> {
    const indicator = new Indicator(ctx);
    const layers = new Layers(() => indicator.show(layers.active));
    const output = new Output(ctx.devices);
    const effects = new Effects(ctx, layers, output);
    const diagnosis = new Diagnosis(ctx);
    const actions = new MappedActions(ctx, effects, diagnosis);
    let lastEffects: Promise<void> | undefined;
    // Cleanups run in reverse, so this wait comes after the listeners and the grabs are gone.
    ctx.onStop(() => deadline(lastEffects, LAST_EFFECTS_MS, "").catch(() => effects.abortAll()));
    const capture = new Capture(ctx);
    const exclusive = new Exclusive(ctx);
    let engine: Engine | undefined;

    async function follow(): Promise<void> {
      const { paused, bindings, grab } = ctx.config;
      const idle = paused || bindings.length + Object.keys(grab).length === 0;
      const listening = engine || !idle ? await import("./listen.ts") : undefined;
      // From here on nothing waits, so no key meets half a config.
      if (paused) engine?.releaseAll();
      actions.followConfig();
      engine ??= listening?.listen(ctx, { actions, capture, exclusive, layers, output });
      if (engine) listening!.tune(engine, ctx.config);
      layers.keepLatched(paused ? new Set() : effects.latchable);
      exclusive.followConfig();
    }

    await follow();
    ctx.onConfig(async () => {
      actions.checkConfig();
      await follow();
      diagnosis.followConfig();
    });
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
      warnings: diagnosis.warnings,
      escaped: exclusive.escaped,
      apps: ctx.desktop.recentApps(),
    }));
    ctx.serve(routes.capture, ({ body }) => capture.answer(body.timeoutMs));
    ctx.serve(routes.regrab, () => exclusive.regrab());
    ctx.serve(routes.export, ({ caller }) => {
      const masked = ctx.plugins.list().find(({ id }) => id === ctx.id)!.config;
      const config = caller?.scope === "admin" ? ctx.config : masked;
      return new Response(`${JSON.stringify(config, null, 2)}\n`, {
        headers: { "content-type": "application/json", "cache-control": "no-store" },
      });
    });
    ctx.serve(routes.import, async ({ bytes, request }) => {
      const [{ readImport }, file] = await Promise.all([import("./import_file.ts"), bytes()]);
      let report!: Imported;
      await ctx.saveConfig((config) => {
        const { next, ...rest } = readImport(file, config);
        report = rest;
        return next;
      }, request.headers.get("if-match") ?? undefined);
      return report;
    });
  },
});
