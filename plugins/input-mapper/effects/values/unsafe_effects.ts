import { forEachInSlices, throwIfInvalid } from "../../../../core/mod.ts";
import type { ActionConfig, Config } from "../../config.ts";
import { checkValues } from "./fill.ts";

type Actions = Config["actions"];

/** An effect that cannot take its values safely. */
interface Refusal {
  action: string;
  index: number;
  reason: string;
  /** What it runs or calls. An edit of its other fields leaves this the same. */
  target: string;
}

/** A config's actions are never changed in place, so each is checked once. */
const checked = new WeakMap<Actions, Refusal[]>();

/**
 * Throws a 422 if `actions` adds an effect that cannot take its values safely. This is not part of
 * the schema, because such an effect in a stored config must block neither a start nor a save.
 */
export async function requireNoNewRefusals(actions: Actions, previous: Actions): Promise<void> {
  const stored = Map.groupBy(refusalsIn(previous), ({ target }) => target);
  const wanted = Map.groupBy(await refusalsInSlices(actions), ({ target }) => target);
  const added = [...wanted].flatMap(([target, refusals]) => {
    const before = stored.get(target) ?? [];
    // With no more copies than before, the effect has at most been moved or its action renamed.
    if (refusals.length <= before.length) return [];
    const owners = new Set(before.map(({ action }) => action));
    const elsewhere = refusals.filter(({ action }) => !owners.has(action));
    return elsewhere.length > 0 ? elsewhere : refusals;
  });
  refuse(added, (action) => `actions.${action}`);
}

/** Throws a 422 if an effect of the request's field `action` cannot take its values safely. */
export function requireNoRefusals(action: ActionConfig): void {
  refuse(refusalsOf("action", action), (field) => field);
}

/** A warning for each effect that is off, as it cannot take its values safely. */
export function refusalWarnings(actions: Actions): { action: string; message: string }[] {
  return refusalsIn(actions).map(({ action, index, reason }) => ({
    action,
    message: `Effect ${index + 1} is off. Reason: ${reason}`,
  }));
}

function refusalsIn(actions: Actions): Refusal[] {
  return checked.getOrInsertComputed(
    actions,
    () => Object.entries(actions).flatMap(([name, action]) => refusalsOf(name, action)),
  );
}

async function refusalsInSlices(actions: Actions): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  await forEachInSlices(Object.keys(actions), (name) => {
    refusals.push(...refusalsOf(name, actions[name]));
  });
  checked.set(actions, refusals);
  return refusals;
}

function refusalsOf(action: string, { do: effects = [] }: ActionConfig): Refusal[] {
  return effects.flatMap((effect, index) => {
    if (!("argv" in effect || "url" in effect) || !effect.values) return [];
    const reason = checkValues(effect);
    if (!reason) return [];
    const target = JSON.stringify("argv" in effect ? effect.argv : effect.url);
    return { action, index, reason, target };
  });
}

function refuse(refusals: Refusal[], pathOf: (action: string) => string): void {
  throwIfInvalid(refusals.map(({ action, index, reason }) => ({
    path: `${pathOf(action)}.do[${index}].values`,
    message: reason,
  })));
}
