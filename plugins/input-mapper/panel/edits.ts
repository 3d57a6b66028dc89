import type { ActionConfig, Binding, Config } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import type { Status } from "../api/routes.ts";

/** Where the mapper's routes lie. */
export const BASE = "/api/plugins/input-mapper";

/** What the parts of the panel share. `run` shows a failure at the panel's top. */
export type Editable = {
  config: Config;
  save(fields: Partial<Config>): Promise<unknown>;
  status?: Status;
  run(work: () => unknown): unknown;
};

/** An action with its bindings, as the table shows it and the editor changes it. */
export interface Entry {
  name: string;
  action: ActionConfig;
  bindings: Binding[];
}

/** Every action that the config binds or declares. */
export function entriesOf(config: Config): Entry[] {
  const bound = Map.groupBy(config.bindings, ({ action }) => action);
  const declared = new Map(Object.entries(config.actions));
  return [...new Set([...bound.keys(), ...declared.keys()])]
    .map((name) => ({ name, action: declared.get(name) ?? {}, bindings: bound.get(name) ?? [] }));
}

/** The effects of all actions. */
export function effectsOf({ actions }: Config): Effect[] {
  return Object.values(actions).flatMap((action) => action.do ?? []);
}

/** Every layer that the config mentions. */
export function layersOf(config: Config): string[] {
  const named = [...config.bindings, ...effectsOf(config)].flatMap((part) =>
    "layer" in part && part.layer?.split("+") || []
  );
  return [...new Set([...named, ...Object.keys(config.layers)])].sort();
}

/** The layers to choose from: the default, those mentioned, and the combinations that are bound. */
export function layerChoices(config: Config): string[] {
  const bound = config.bindings.flatMap(({ layer }) => layer ?? []);
  return [...new Set([DEFAULT_LAYER, ...layersOf(config), ...bound])];
}

/** The fields of `config` with the action `name` replaced by `entry`, added, or else removed. */
export function replaceEntry(
  config: Config,
  name: string | undefined,
  entry?: Entry,
): Pick<Config, "bindings" | "actions"> {
  const renamed = entry?.bindings.map((binding) => ({ ...binding, action: entry.name })) ?? [];
  const saysSomething = Object.values(entry?.action ?? {}).some((value) => value !== undefined);
  const declared: [string, ActionConfig][] = entry && (saysSomething || renamed.length === 0)
    ? [[entry.name, entry.action]]
    : [];
  const actions = replaceInPlace(Object.entries(config.actions), ([key]) => key === name, declared);
  return {
    bindings: replaceInPlace(config.bindings, ({ action }) => action === name, renamed),
    actions: Object.fromEntries(actions),
  };
}

/** Puts `replacements` in the places of the old items. Any more follow the last, or end the list. */
function replaceInPlace<T>(items: T[], isOld: (item: T) => boolean, replacements: T[]): T[] {
  const last = items.findLastIndex(isOld);
  if (last < 0) return [...items, ...replacements];
  const waiting = [...replacements];
  return items.flatMap((item, index) => {
    if (!isOld(item)) return [item];
    return waiting.splice(0, index === last ? waiting.length : 1);
  });
}

/** `record` with one entry set, or removed if `value` is undefined. */
export function withEntry<Value>(
  record: Record<string, Value>,
  key: string,
  value: Value | undefined,
): Record<string, Value> {
  if (value !== undefined) return { ...record, [key]: value };
  return Object.fromEntries(Object.entries(record).filter(([other]) => other !== key));
}
