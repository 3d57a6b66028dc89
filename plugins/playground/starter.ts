/**
 * Adds and removes the starter bindings: ready-made bindings, such as Space for `playground.jump`,
 * which let the user play without any setup.
 *
 * @module
 */

import { type PluginContext, Problem } from "../../core/mod.ts";
import { type Binding, CONTROLS, isStarter, mapperBindings } from "./controls.ts";

type Plugins = PluginContext["plugins"];

/**
 * Adds a starter binding for each playground action that has no binding. Returns the bindings that
 * were `added`, and those that were skipped because their input is already bound (`taken`).
 */
export async function addStarterBindings(
  plugins: Plugins,
): Promise<{ added: Binding[]; taken: Binding[] }> {
  const existing = mapperBindings(plugins.list());
  const candidates: Binding[] = CONTROLS
    .filter(({ action }) => !existing.some((binding) => binding.action === action))
    .map(({ action, starterInput }) => ({ input: starterInput, action }));
  try {
    await saveBindings(plugins, [...existing, ...candidates]);
    return { added: candidates, taken: [] };
  } catch (error) {
    // Only the mapper knows that `esc` and `Escape` are the same input. We therefore try all the
    // candidates first, and learn from its validation errors which inputs are taken.
    const fieldErrors = error instanceof Problem ? error.extra.errors ?? [] : [];
    const invalidPaths = new Set(fieldErrors.map(({ path }) => path));
    const taken = candidates.filter((_, index) =>
      invalidPaths.has(`bindings[${existing.length + index}].input`)
    );
    if (taken.length === 0) throw error;
    const added = candidates.filter((binding) => !taken.includes(binding));
    await saveBindings(plugins, [...existing, ...added]);
    return { added, taken };
  }
}

/** Removes the starter bindings, and keeps all others. */
export async function removeStarterBindings(plugins: Plugins): Promise<void> {
  const bindings = mapperBindings(plugins.list()).filter((binding) => !isStarter(binding));
  await saveBindings(plugins, bindings);
}

function saveBindings(plugins: Plugins, bindings: Binding[]): Promise<unknown> {
  const mapper = plugins.withRole("bindings");
  if (!mapper) {
    throw new Problem(409, {
      code: "mapper-missing",
      cause: "This service has no input mapper, so it cannot store bindings.",
    });
  }
  return plugins.configure(mapper.id, { bindings });
}
