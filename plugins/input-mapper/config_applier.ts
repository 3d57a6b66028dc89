import { type PluginContext, yieldToInput } from "../../core/mod.ts";
import type { CompiledBindings } from "./bindings/compile.ts";
import type { Config } from "./config.ts";
import { throwIfUnsafeEffectAdded } from "./effects/values/unsafe_effects.ts";
import type { Engine } from "./engine/engine.ts";
import type { Parts } from "./parts.ts";

/**
 * Checks each new config and applies it without a restart, so that a save does not disturb held
 * keys, grabs or running effects.
 *
 * The mapper is on by default, and many users bind nothing. To keep their start-up fast, the
 * engine's code is imported only when a config first needs it.
 */
export class ConfigApplier {
  #ctx: PluginContext<Config>;
  #parts: Parts;
  #engine: Engine | undefined;
  #compiled: CompiledBindings | undefined;

  constructor(ctx: PluginContext<Config>, parts: Parts) {
    this.#ctx = ctx;
    this.#parts = parts;
  }

  /** The engine, or undefined if no config has needed it yet. */
  get engine(): Engine | undefined {
    return this.#engine;
  }

  /** Makes the checks that the schema cannot make. Throws a 422 if `next` must not be saved. */
  async checkConfig(next: Config): Promise<void> {
    const { actions, layouts } = this.#parts;
    await layouts.checkConfig(next);
    await throwIfUnsafeEffectAdded(next.actions, this.#ctx.config.actions);
    await actions.checkConfig(next);
    // The result is cached, so the slow work is done before the config changes.
    await this.#compile(next);
    await yieldToInput();
  }

  /** Applies `ctx.config` to the engine and to each of the mapper's `Parts`. */
  async applyConfig(): Promise<void> {
    const ctx = this.#ctx;
    const { actions, grabs, layers, layouts, openDevices } = this.#parts;
    const { paused, bindings } = ctx.config;
    const compiled = await this.#compile(ctx.config);
    const listenerModule = compiled && await import("./input/input_listener.ts");
    await layouts.applyConfig();

    // Nothing is awaited until every part has switched, so no key sees half of a config.
    this.#compiled = compiled;
    if (paused) this.#engine?.releaseAll();
    const actionsUpdated = actions.applyConfig();
    if (listenerModule) {
      const boundInputs = () => this.#compiled!.inputs;
      this.#engine ??= new listenerModule.InputListener(ctx, this.#parts, boundInputs).engine;
      this.#engine.applyConfig(compiled.keymap, ctx.config);
    }
    layers.applyConfig(bindings.map(({ layer }) => layer), latchableLayers(ctx.config));
    grabs.applyConfig();
    openDevices.applyBindings(compiled?.inputs);
    await actionsUpdated;
  }

  /** Applies a config that has just been saved, and logs the warnings that are new. */
  async applyAndLogWarnings(): Promise<void> {
    await this.applyConfig();
    await yieldToInput();
    await this.#parts.diagnosis.applyConfig();
  }

  /** Indexes a config's bindings. Returns undefined if the engine can stay unloaded. */
  async #compile(config: Config): Promise<CompiledBindings | undefined> {
    if (!this.#engine && !needsEngine(config)) return undefined;
    // The engine's code is loaded now, so that `applyConfig` does not have to wait for it.
    await import("./input/input_listener.ts");
    const { compileBindings } = await import("./bindings/compile.ts");
    return await compileBindings(config);
  }
}

function needsEngine({ paused, bindings, grab, scanners }: Config): boolean {
  if (paused) return false;
  return bindings.length > 0 || Object.keys(grab).length > 0 || Object.keys(scanners).length > 0;
}

/** The layers that an effect can latch. A latched layer stays on after its key is released. */
function latchableLayers({ actions, paused }: Config): Set<string> {
  const layers = new Set<string>();
  if (paused) return layers;
  for (const effect of Object.values(actions).flatMap((action) => action.do ?? [])) {
    if (effect.type !== "layer") continue;
    if (effect.mode === "toggle" || effect.mode === "switch") layers.add(effect.layer);
  }
  return layers;
}
