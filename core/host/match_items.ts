/**
 * Tells which stored item each item of a sent config is, so that it gets its own secrets back.
 * An item is identified by its name or position. Its content counts only when it has clearly been
 * renamed or moved. An item that could be either of two stored ones gets no match.
 *
 * @module
 */

import { isObject } from "../util/json.ts";

/** A member of a list or of a record. */
export interface Item {
  value: unknown;
  /** The value as a client sees it. */
  masked: unknown;
  /** Whether any part of it is secret. */
  hasSecret: boolean;
  /** Whether it holds a mask, and so needs a match. */
  hasMask: boolean;
}

/** Maps each name in `sent` to the name of the same item in `stored`. */
export function matchByName(
  sent: ReadonlyMap<string, Item>,
  stored: ReadonlyMap<string, Item>,
): Map<string, string> {
  const namesByContent = (items: typeof sent, test: (name: string) => boolean) =>
    Map.groupBy(items.keys().filter(test), (name) => contentOf(items.get(name)!));
  const isEdited = (name: string): boolean =>
    sent.has(name) && contentOf(sent.get(name)!) !== contentOf(stored.get(name)!);
  const added = namesByContent(sent, (name) => !stored.has(name));
  const removed = namesByContent(stored, (name) => !sent.has(name));
  const edited = namesByContent(stored, isEdited);
  const removedFields = new Set(
    removed.values().flatMap(([name]) => fieldsOf(stored.get(name)!.masked)),
  );

  const matches = new Map<string, string>();
  for (const [name, item] of sent) {
    const content = contentOf(item);
    const before = stored.get(name);
    if (!before) {
      const isRenamed = added.get(content)!.length === 1 && removed.get(content)?.length === 1;
      if (isRenamed) matches.set(name, removed.get(content)![0]);
      continue;
    }
    const newFields = fieldsOf(item.masked).difference(fieldsOf(before.masked));
    const mayBeRenamedOver = !newFields.isDisjointFrom(removedFields) ||
      isEdited(name) && removed.has(content);
    const mayBeSwapped = edited.has(content) && textOf(item) !== textOf(before);
    if (!mayBeRenamedOver && !mayBeSwapped) matches.set(name, name);
  }
  return matches;
}

/** Maps each index in `sent` to the index of the same item in `stored`. */
export function matchByPosition(sent: Item[], stored: Item[]): Map<number, number> {
  if (isEditedInPlace(sent, stored)) return new Map(sent.map((_, index) => [index, index]));

  const needed = [...sent.keys()].filter((index) => sent[index].hasMask);
  const offered = [...stored.keys()].filter((index) => stored[index].hasSecret);
  if (needed.length === 1 && offered.length === 1) return new Map([[needed[0], offered[0]]]);

  const candidates = Map.groupBy(offered, (index) => contentOf(stored[index]));
  const matches = new Map<number, number>();
  for (const [content, indexes] of Map.groupBy(needed, (index) => contentOf(sent[index]))) {
    const sources = candidates.get(content) ?? [];
    const haveStayed = indexes.join() === sources.join();
    const areInterchangeable = indexes.length <= sources.length &&
      new Set(sources.map((source) => canonicalJson(stored[source].value))).size === 1;
    // Swapping two items that differ only in a number looks the same as editing both numbers.
    const mayBeEdited = sent.length === stored.length &&
      indexes.some((index) =>
        textOf(sent[index]) === textOf(stored[index]) && contentOf(stored[index]) !== content
      );
    if (!haveStayed && (!areInterchangeable || mayBeEdited)) continue;
    indexes.forEach((index, nth) => matches.set(index, sources[nth]));
  }
  return matches;
}

/** Whether nothing suggests that an item has been added, removed, replaced or moved. */
function isEditedInPlace(sent: Item[], stored: Item[]): boolean {
  if (sent.length !== stored.length) return false;
  if (sent.some((item, index) => hasOnlyNewSecrets(item, stored[index]))) return false;
  const changes = sent
    .map((item, index) => ({ now: fieldsOf(item.masked), before: fieldsOf(stored[index].masked) }))
    .filter(({ now, before }) => now.symmetricDifference(before).size > 0);
  const formerFields = new Set(changes.flatMap(({ before }) => [...before]));
  return changes.every(({ now, before }) => {
    const isReplaced = now.size > 1 && before.size > 1 && now.isDisjointFrom(before);
    const resemblesAnother = !now.difference(before).isDisjointFrom(formerFields);
    return !isReplaced && !resemblesAnother;
  });
}

/** Whether `item` keeps no secret of `before` and changes several fields, as a new item would. */
function hasOnlyNewSecrets(item: Item, before: Item): boolean {
  if (item.hasMask || !before.hasSecret) return false;
  return fieldsOf(item.value).difference(fieldsOf(before.value)).size > 1;
}

/** Each field of an item with its value, in a form that can be compared. */
function fieldsOf(json: unknown): Set<string> {
  return new Set((isObject(json) ? Object.entries(json) : [json]).map(canonicalJson));
}

/** All that a client sees of an item. */
function contentOf({ masked }: Item): string {
  return canonicalJson(masked);
}

/** The same without numbers and booleans, which are settings and do not identify an item. */
function textOf({ masked }: Item): string {
  const isSetting = (value: unknown): boolean => ["number", "boolean"].includes(typeof value);
  return JSON.stringify(masked, (_, value) => isSetting(value) ? undefined : sortKeys(value));
}

function canonicalJson(json: unknown): string {
  return JSON.stringify(json, (_, value) => sortKeys(value));
}

function sortKeys(value: unknown): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.keys(value).sort().map((key) => [key, value[key]]));
}
