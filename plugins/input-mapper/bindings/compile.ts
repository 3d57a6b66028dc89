import { forEachInSlices } from "../../../core/mod.ts";
import { BoundInputs } from "./bound_inputs.ts";
import type { Config } from "../config.ts";
import { Keymap } from "../engine/keymap.ts";

/** A config's bindings, indexed for use. Both indexes are empty while the mapper is paused. */
export interface CompiledBindings {
  keymap: Keymap;
  inputs: BoundInputs;
}

const cache = new WeakMap<Config, Promise<CompiledBindings>>();

/**
 * Indexes the bindings of a validated config, a few at a time so that keys are not delayed. The
 * result is cached, because a config is compiled both when it is checked and when it is applied.
 */
export function compileBindings(config: Config): Promise<CompiledBindings> {
  return cache.getOrInsertComputed(config, async () => {
    const keymap = new Keymap();
    const inputs = new BoundInputs();
    await forEachInSlices(config.paused ? [] : config.bindings, (binding) => {
      keymap.add(binding, config.actions);
      inputs.add(binding);
    });
    return { keymap, inputs };
  });
}
