/**
 * Finds the effects of a config that have a value, such as `{text}`, in an unsafe place. A save
 * that adds such an effect is refused. An unsafe effect that is already stored is *off*: it never
 * runs, and gets a warning. It must not prevent the mapper from starting or the config from being
 * saved, so this check is not part of the schema.
 *
 * @module
 */

import { type FieldError, forEachInSlices, throwIfInvalid } from "../../../../core/mod.ts";
import type { Warning } from "../../api/routes.ts";
import type { ActionConfig, Config } from "../../config.ts";
import { checkValues } from "./check.ts";

type Actions = Config["actions"];

interface UnsafeEffect {
  action: string;
  /** The effect's index in the action's `do` list. */
  index: number;
  reason: string;
  /** The effect's `argv` or `url` as JSON. It identifies the effect across edits. */
  target: string;
}

/** A config's actions are never changed in place, so each `actions` object is checked only once. */
const cache = new WeakMap<Actions, UnsafeEffect[]>();

/** Throws a 422 if `next` has an unsafe effect that `previous` did not have. */
export async function throwIfUnsafeEffectAdded(next: Actions, previous: Actions): Promise<void> {
  const previousByTarget = Map.groupBy(findUnsafeEffects(previous), ({ target }) => target);
  const nextByTarget = Map.groupBy(await findUnsafeEffectsInSlices(next), ({ target }) => target);
  const added = [...nextByTarget].flatMap(([target, copies]) =>
    findAddedCopies(copies, previousByTarget.get(target) ?? [])
  );
  throwIfInvalid(added.map((effect) => toFieldError(effect, `actions.${effect.action}`)));
}

/** Throws a 422 if `action` has an unsafe effect. The error names the request's field `action`. */
export function throwIfUnsafe(action: ActionConfig): void {
  throwIfInvalid(unsafeEffectsOf("action", action).map((effect) => toFieldError(effect, "action")));
}

/** Returns a warning for each effect that is off because it is unsafe. */
export function unsafeEffectWarnings(actions: Actions): Warning[] {
  return findUnsafeEffects(actions).map(({ action, index, reason }) => ({
    action,
    message: `Effect ${index + 1} is off. Reason: ${reason}`,
  }));
}

/** Compares the copies of one unsafe effect after and before a save, and returns the new copies. */
function findAddedCopies(after: UnsafeEffect[], before: UnsafeEffect[]): UnsafeEffect[] {
  // If there are no more copies than before, the effect was at most moved or its action renamed.
  if (after.length <= before.length) return [];
  const previousActions = new Set(before.map(({ action }) => action));
  const inOtherActions = after.filter(({ action }) => !previousActions.has(action));
  return inOtherActions.length > 0 ? inOtherActions : after;
}

function findUnsafeEffects(actions: Actions): UnsafeEffect[] {
  return cache.getOrInsertComputed(
    actions,
    () => Object.entries(actions).flatMap(([name, action]) => unsafeEffectsOf(name, action)),
  );
}

/** Does the same as `findUnsafeEffects`, without delaying keys when the config is large. */
async function findUnsafeEffectsInSlices(actions: Actions): Promise<UnsafeEffect[]> {
  const found: UnsafeEffect[] = [];
  await forEachInSlices(Object.keys(actions), (name) => {
    found.push(...unsafeEffectsOf(name, actions[name]));
  });
  cache.set(actions, found);
  return found;
}

function unsafeEffectsOf(action: string, { do: effects = [] }: ActionConfig): UnsafeEffect[] {
  return effects.flatMap((effect, index) => {
    const hasTarget = "argv" in effect || "url" in effect;
    if (!hasTarget || !effect.values) return [];
    const reason = checkValues(effect);
    if (!reason) return [];
    const target = JSON.stringify("argv" in effect ? effect.argv : effect.url);
    return { action, index, reason, target };
  });
}

function toFieldError({ index, reason }: UnsafeEffect, actionPath: string): FieldError {
  return { path: `${actionPath}.do[${index}].values`, message: reason };
}
