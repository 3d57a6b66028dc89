import { forEachInSlices } from "../../../core/mod.ts";
import { BoundInputs } from "./bound_inputs.ts";
import type { Config } from "../config.ts";
import { Keymap } from "../engine/keymap.ts";

/** A config's bindings, indexed for use. Both are empty while the mapper is paused. */
export interface CompiledBindings {
  keymap: Keymap;
  inputs: BoundInputs;
}

const compiled = new WeakMap<Config, Promise<CompiledBindings>>();

/** Indexes the bindings of a valid config without holding up keys. Each config is indexed once. */
export function compileBindings(config: Config): Promise<CompiledBindings> {
  return compiled.getOrInsertComputed(config, async () => {
    const keymap = new Keymap();
    const inputs = new BoundInputs();
    await forEachInSlices(config.paused ? [] : config.bindings, (binding) => {
      keymap.add(binding, config.actions);
      inputs.add(binding);
    });
    return { keymap, inputs };
  });
}
