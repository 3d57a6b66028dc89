import type { LightClaim, PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";

/** A light that several plugins claim shows the claim with the highest priority. */
const CLAIM_PRIORITY = 30;

/** Turns on the light that the config gives to a layer, while that layer is on. */
export class LayerLights {
  #ctx: PluginContext<Config>;
  /** Created when the first light turns on. */
  #claim: LightClaim | undefined;
  #litLights = new Set<string>();

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
  }

  /** Turns on the lights of `activeLayers`, and releases the lights of all other layers. */
  show(activeLayers: readonly string[]): void {
    const { layers } = this.#ctx.config;
    const lights = new Set<string>();
    for (const name of activeLayers) {
      const light = Object.hasOwn(layers, name) ? layers[name].light : undefined;
      if (light) lights.add(light);
    }
    for (const light of this.#litLights.difference(lights)) this.#claim?.unset(light);
    for (const light of lights) {
      this.#claim ??= this.#ctx.lights.claim({ priority: CLAIM_PRIORITY });
      this.#claim.set(light, true);
    }
    this.#litLights = lights;
  }
}
