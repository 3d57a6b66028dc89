import type { LightClaim, PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";

const PRIORITY = 30;

/** Lights the lights of the layers that are on. */
export class LayerLights {
  #ctx: PluginContext<Config>;
  #layer: LightClaim | undefined;
  #lit = new Set<string>();

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
  }

  show(active: readonly string[]): void {
    const { layers } = this.#ctx.config;
    const lit = new Set(
      active.flatMap((name) => Object.hasOwn(layers, name) && layers[name].light || []),
    );
    for (const light of this.#lit.difference(lit)) this.#layer?.unset(light);
    for (const light of lit) {
      (this.#layer ??= this.#ctx.lights.claim({ priority: PRIORITY })).set(light, true);
    }
    this.#lit = lit;
  }
}
