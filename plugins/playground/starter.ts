import { type PluginContext, Problem } from "../../core/mod.ts";
import { type Binding, bindingsIn, CONTROLS, isStarter } from "./controls.ts";

type Plugins = PluginContext["plugins"];

/** Binds each control that has no binding, unless its starter input is taken. */
export async function addStarters(
  plugins: Plugins,
): Promise<{ added: Binding[]; taken: Binding[] }> {
  const own = bindingsIn(plugins.list());
  const wanted: Binding[] = CONTROLS
    .filter(({ action }) => !own.some((binding) => binding.action === action))
    .map(({ action, starter }) => ({ input: starter, action }));
  try {
    await save(plugins, [...own, ...wanted]);
    return { added: wanted, taken: [] };
  } catch (error) {
    // Only the mapper knows which spellings are the same input, and its refusal names them.
    const refused = error instanceof Problem ? error.extra.errors?.map(({ path }) => path) : [];
    const taken = wanted.filter((_, at) => refused?.includes(`bindings[${own.length + at}].input`));
    if (taken.length === 0) throw error;
    const added = wanted.filter((binding) => !taken.includes(binding));
    await save(plugins, [...own, ...added]);
    return { added, taken };
  }
}

/** Takes the starter bindings away, and leaves every other. */
export async function removeStarters(plugins: Plugins): Promise<void> {
  const bindings = bindingsIn(plugins.list()).filter((binding) => !isStarter(binding));
  await save(plugins, bindings);
}

function save(plugins: Plugins, bindings: Binding[]): Promise<unknown> {
  const mapper = plugins.withRole("bindings");
  if (!mapper) throw new Problem(409, "No plugin here turns inputs into actions.");
  return plugins.configure(mapper.id, { bindings });
}
