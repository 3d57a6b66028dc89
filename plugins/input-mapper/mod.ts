import {
  definePlugin,
  didYouMean,
  Problem,
  quote,
  withTimeout,
  yieldToInput,
} from "../../core/mod.ts";
import { Capture } from "./input/capture.ts";
import type { CompiledBindings } from "./bindings/compile.ts";
import { type Config, configSchema } from "./config.ts";
import { Diagnosis } from "./status/diagnosis.ts";
import { ExternalEffects } from "./effects/external/external_effects.ts";
import { requireNoNewRefusals } from "./effects/values/unsafe_effects.ts";
import { ActionRunner } from "./actions/action_runner.ts";
import type { Engine } from "./engine/engine.ts";
import { Layers } from "./engine/layers.ts";
import { DeviceGrabs } from "./input/grabs.ts";
import { LayerLights } from "./status/layer_lights.ts";
import { LayoutChoice } from "./layout/choice.ts";
import { MappedActions } from "./actions/mapped_actions.ts";
import { OpenDevices } from "./input/open_devices.ts";
import { Output } from "./effects/output.ts";
import { routes, scanRead } from "./api/routes.ts";
import { serveFiles } from "./api/serve_files.ts";
import { serveTests } from "./api/serve_tests.ts";

/** How long the effects of a release that stopping causes may take. */
const LAST_EFFECTS_MS = 1000;

export default definePlugin({
  id: "input-mapper",
  title: "Input mapper",
  description: "Turns keys, chords and spare keypads into actions.",
  group: "main",
  icon: "map",
  enabledByDefault: true,
  role: "bindings",
  config: configSchema,
  configUrl: import.meta.resolve("./config.ts"),
  events: [scanRead],
  routes: Object.values(routes),

  async start(ctx): Promise<void> {
    const indicator = new LayerLights(ctx);
    const layers = new Layers(() => indicator.show(layers.active));
    const output = new Output(ctx.devices);
    const outside = new ExternalEffects(ctx);
    const layout = new LayoutChoice(ctx, () => output.driver?.character !== undefined);
    const runner: ActionRunner = new ActionRunner({
      clock: { now: () => performance.now(), after: ctx.after },
      config: () => ctx.config,
      layout: () => layout.current,
      key: (code, down) => output.key(code, down),
      driver: () => output.driver,
      fire: (firing) => actions.fire(firing),
      perform: (effect, firing) => outside.perform(effect, firing),
    }, layers);
    const diagnosis = new Diagnosis(ctx, layout);
    const actions = new MappedActions(ctx, runner, diagnosis);
    const abortAll = (): void => {
      outside.abortAll();
      runner.abortAll("Ended, as the input mapper stopped.");
    };
    let lastEffects: Promise<void> | undefined;
    // Cleanups run in reverse, so this wait comes after the listeners and the grabs are gone.
    ctx.onStop(() => withTimeout(lastEffects, LAST_EFFECTS_MS, "").catch(abortAll));
    const needs = new OpenDevices(ctx);
    const capture = new Capture(ctx, needs);
    const exclusive = new DeviceGrabs(ctx, (cause) => runner.abortAll(cause));
    let engine: Engine | undefined;

    let compiled: CompiledBindings | undefined;

    /** Indexes a config's bindings. The engine is not loaded until a config has a use for it. */
    async function compile(config: Config): Promise<CompiledBindings | undefined> {
      const { paused, bindings, grab, scanners } = config;
      const idle = paused || bindings.length + Object.keys({ ...grab, ...scanners }).length === 0;
      if (idle && !engine) return undefined;
      await import("./input/listen.ts");
      return await (await import("./bindings/compile.ts")).compileBindings(config);
    }

    async function check(next: Config): Promise<void> {
      await layout.checkConfig(next);
      await requireNoNewRefusals(next.actions, ctx.config.actions);
      await actions.checkConfig(next);
      await compile(next);
      await yieldToInput();
    }

    async function follow(): Promise<void> {
      const { paused, bindings } = ctx.config;
      const next = await compile(ctx.config);
      const listening = next && await import("./input/listen.ts");
      await layout.follow();
      // Nothing is awaited during the switch, so no key meets half a config.
      compiled = next;
      if (paused) engine?.releaseAll();
      const actionsUpdated = actions.followConfig();
      engine ??= listening?.listen(ctx, {
        actions,
        boundInputs: () => compiled!.inputs,
        capture,
        exclusive,
        layers,
        layout,
        output,
        runner,
      });
      engine?.retune(compiled!.keymap, ctx.config);
      layers.retune(bindings.map(({ layer }) => layer), latchable(ctx.config));
      exclusive.followConfig();
      needs.followConfig(compiled?.inputs);
      await actionsUpdated;
    }

    await follow();
    ctx.onConfig(async () => {
      await follow();
      await yieldToInput();
      await diagnosis.followConfig();
    }, check);
    ctx.onStop(() => {
      abortAll();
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
    ctx.serve(routes.status, async () => ({
      layers: layers.active,
      results: actions.results,
      warnings: await diagnosis.findWarnings(),
      escaped: exclusive.escaped,
      apps: ctx.desktop.recentApps(),
      desktopLayout: ctx.desktop.state().layout,
    }));
    ctx.serve(routes.capture, ({ body }) => capture.answer(body.timeoutMs));
    ctx.serve(routes.regrab, () => exclusive.regrab());
    serveFiles(ctx);
    serveTests(ctx, runner);
  },
});

/** The layers that an effect of the config can latch. */
function latchable({ actions, paused }: Config): Set<string> {
  const effects = paused ? [] : Object.values(actions).flatMap((action) => action.do ?? []);
  return new Set(
    effects.flatMap((effect) =>
      effect.type === "layer" && (effect.mode === "toggle" || effect.mode === "switch")
        ? effect.layer
        : []
    ),
  );
}
