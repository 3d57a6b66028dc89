import * as z from "zod";
import { isObject, valueAt } from "../util/json.ts";
import { MASK } from "../util/mask.ts";
import type { FieldError } from "../util/problem.ts";
import { throwIfInvalid } from "../util/validate.ts";
import { type Item, matchByName, matchByPosition } from "./match_items.ts";
import type { SecretLayout } from "./secrets.ts";

const EDITED_MASK = `the mask ${MASK} cannot be edited. Enter the whole value, ` +
  "or send it back unchanged to keep the stored one.";
const UNKNOWN_MASK = "enter this secret again. It is masked, and no stored secret clearly " +
  "belongs here.";
/** What is left of a mask after typing into it or deleting from it. */
const HALF_MASK = MASK.slice(MASK.length / 2);

/**
 * Returns the config that a client `sent`, with each mask replaced by the `stored` secret that it
 * stands for. Throws a 422 if that is in doubt, because a wrong secret is worse than asking again.
 */
export function keepSecrets(sent: unknown, stored: unknown, layout: SecretLayout): unknown {
  const errors: FieldError[] = [];

  function unmask(sent: unknown, stored: unknown, layout: SecretLayout, path: Path): unknown {
    if (layout.isPublic || !JSON.stringify(sent)?.includes(HALF_MASK)) return sent;
    if (!layout.isSecret && Array.isArray(sent)) {
      const before = Array.isArray(stored) ? stored : [];
      const sources = matchByPosition(itemsOf(sent, layout), itemsOf(before, layout));
      return sent.map((item, index) => {
        const source = layout.isField(index) ? index : sources.get(index);
        return unmask(item, memberOf(before, source), layout.child(index), [...path, index]);
      });
    }
    if (!layout.isSecret && isObject(sent)) {
      const before = isObject(stored) ? stored : {};
      const sources = matchByName(namedItemsOf(sent, layout), namedItemsOf(before, layout));
      return Object.fromEntries(
        Object.entries(sent).map(([key, member]) => {
          const source = layout.isField(key) ? key : sources.get(key);
          return [key, unmask(member, memberOf(before, source), layout.child(key), [...path, key])];
        }),
      );
    }
    if (!layout.hidesText || !resemblesMask(sent)) return sent;
    if (JSON.stringify(sent) === JSON.stringify(stored)) return sent;
    if (sent === layout.mask(stored)) return stored;
    errors.push({ path: z.core.toDotPath(path), message: stored ? EDITED_MASK : UNKNOWN_MASK });
  }

  const config = unmask(sent, stored, layout, []);
  throwIfInvalid(errors);
  return config;
}

type Path = (string | number)[];

function containsMask(value: unknown): boolean {
  return JSON.stringify(value)?.includes(MASK) ?? false;
}

/** Whether a value is a mask with text added anywhere, or with some of its stars removed. */
function resemblesMask(value: unknown): boolean {
  if (typeof value !== "string") return containsMask(value);
  const stars = value.replace(/[^*]/g, "").length;
  return stars >= MASK.length || stars === value.length;
}

function memberOf(container: object, key: string | number | undefined): unknown {
  return key === undefined ? undefined : valueAt(container, [key]);
}

function itemOf(value: unknown, layout: SecretLayout): Item {
  const masked = layout.mask(value);
  return { value, masked, hasSecret: containsMask(masked), hasMask: containsMask(value) };
}

function itemsOf(list: unknown[], layout: SecretLayout): Item[] {
  return list.map((value, index) => itemOf(value, layout.child(index)));
}

/** The members of `object` whose names the user chose. */
function namedItemsOf(object: object, layout: SecretLayout): Map<string, Item> {
  const named = Object.entries(object).filter(([name]) => !layout.isField(name));
  return new Map(named.map(([name, value]) => [name, itemOf(value, layout.child(name))]));
}
