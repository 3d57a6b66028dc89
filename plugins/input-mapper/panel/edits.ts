import type { ActionConfig, Binding, Config } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import type { MapperStatus } from "../api/routes.ts";

/** The base path of the mapper's routes. */
export const MAPPER_API = "/api/plugins/input-mapper";

/** The props that the panel passes to each of its parts. */
export type SharedProps = {
  config: Config;
  save(fields: Partial<Config>): Promise<unknown>;
  status?: MapperStatus;
  /** Runs `work`, and shows its error in the panel if it fails. */
  run(work: () => unknown): unknown;
};

/** An action with its bindings, as the table shows it and the editor changes it. */
export interface ActionEntry {
  name: string;
  action: ActionConfig;
  bindings: Binding[];
}

/** Returns every action that a binding names, or that is declared in `config.actions`. */
export function entriesOf(config: Config): ActionEntry[] {
  const bound = Map.groupBy(config.bindings, ({ action }) => action);
  const declared = new Map(Object.entries(config.actions));
  return [...new Set([...bound.keys(), ...declared.keys()])]
    .map((name) => ({ name, action: declared.get(name) ?? {}, bindings: bound.get(name) ?? [] }));
}

/** Returns the effects of all actions. */
export function effectsOf({ actions }: Config): Effect[] {
  return Object.values(actions).flatMap((action) => action.do ?? []);
}

/** Returns the name of every layer that the config mentions, sorted. */
export function layersOf(config: Config): string[] {
  const used = [...config.bindings, ...effectsOf(config)]
    .flatMap((item) => "layer" in item ? item.layer?.split("+") ?? [] : []);
  return [...new Set([...used, ...Object.keys(config.layers)])].sort();
}

/** Returns the default layer, all other layers, and bound combinations such as `nav+symbols`. */
export function layerChoices(config: Config): string[] {
  const bound = config.bindings.flatMap(({ layer }) => layer ?? []);
  return [...new Set([DEFAULT_LAYER, ...layersOf(config), ...bound])];
}

/**
 * Returns the config's bindings and actions with the action `name` replaced by `entry`. Without
 * `name`, the entry is added. Without `entry`, the action is removed.
 */
export function replaceEntry(
  config: Config,
  name: string | undefined,
  entry?: ActionEntry,
): Pick<Config, "bindings" | "actions"> {
  const newBindings = entry?.bindings.map((binding) => ({ ...binding, action: entry.name })) ?? [];
  // An action with no settings needs no declaration, as long as a binding names it.
  const hasSettings = Object.values(entry?.action ?? {}).some((value) => value !== undefined);
  const declared: [string, ActionConfig][] = entry && (hasSettings || newBindings.length === 0)
    ? [[entry.name, entry.action]]
    : [];
  const actions = replaceInPlace(Object.entries(config.actions), ([key]) => key === name, declared);
  return {
    bindings: replaceInPlace(config.bindings, ({ action }) => action === name, newBindings),
    actions: Object.fromEntries(actions),
  };
}

/**
 * Replaces the old items one by one, so that an edit does not reorder the list. Extra replacements
 * go after the last old item, or at the end if there is no old item.
 */
function replaceInPlace<T>(items: T[], isOld: (item: T) => boolean, replacements: T[]): T[] {
  const lastOldIndex = items.findLastIndex(isOld);
  if (lastOldIndex < 0) return [...items, ...replacements];
  const remaining = [...replacements];
  return items.flatMap((item, index) => {
    if (!isOld(item)) return [item];
    const count = index === lastOldIndex ? remaining.length : 1;
    return remaining.splice(0, count);
  });
}

/** Returns a copy of `record` with `key` set to `value`, or removed if `value` is undefined. */
export function withKey<Value>(
  record: Record<string, Value>,
  key: string,
  value: Value | undefined,
): Record<string, Value> {
  if (value !== undefined) return { ...record, [key]: value };
  return Object.fromEntries(Object.entries(record).filter(([other]) => other !== key));
}
