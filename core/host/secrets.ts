import * as z from "zod";
import { isObject, valueAt } from "../util/json.ts";
import { type FieldError, Problem } from "../util/problem.ts";

/** Stands for a secret in answers. Sent back, it keeps the secret as it is. */
export const MASK = "********";

/** The keywords of a JSON Schema that lead to secrets. */
export interface SecretSchema {
  /** With `url`, only those parts of an address that may be credentials. */
  secret?: boolean | "url";
  type?: unknown;
  properties?: Record<string, SecretSchema>;
  additionalProperties?: SecretSchema | boolean;
  items?: SecretSchema | boolean;
  prefixItems?: SecretSchema[];
  anyOf?: SecretSchema[];
  oneOf?: SecretSchema[];
  allOf?: SecretSchema[];
}

const ALL: SecretSchema = { secret: true };

type Path = (string | number)[];
type Visitor = (value: unknown, masked: unknown, path: Path) => unknown;

/** `config` without its secrets. What lies among secrets and does not fit `schema` is masked too. */
export function maskSecrets(config: unknown, schema: SecretSchema): unknown {
  return mapSecrets(config, [schema], [], (_, masked) => masked);
}

/**
 * `changed` with each mask replaced by the secret of `old` that it stands for, or a 422. An item of
 * a list is known by its looks, as it may have moved; giving one server another's secret is worse
 * than asking for it again.
 */
export function keepSecrets(changed: unknown, old: unknown, schema: SecretSchema): unknown {
  if (!JSON.stringify(changed)?.includes(MASK)) return changed;
  const [shownNow, shownBefore] = [changed, old].map((config) => maskSecrets(config, schema));
  const [namesNow, namesBefore] = [shownNow, shownBefore].map((shown) => namerOf(shown, schema));
  const stored = new Map<string, { value: unknown; path: Path }[]>();
  mapSecrets(old, [schema], [], (value, _, path) => {
    for (const name of namesBefore(path)) stored.getOrInsert(name, []).push({ value, path });
    return value;
  });

  const errors: FieldError[] = [];
  const kept = mapSecrets(changed, [schema], [], (value, _, path) => {
    if (typeof value !== "string" || !value.includes(MASK) || value === valueAt(old, path)) {
      return value;
    }
    const list = path.slice(0, Math.max(0, lastIndexIn(path)));
    const alike = namesNow(path).map((name) => stored.get(name)).find(Boolean) ?? [];
    const near = alike.filter((other) => list.every((key, index) => key === other.path[index]));
    const [candidate, ...others] = new Set((near.length > 0 ? near : alike).map((s) => s.value));
    if (candidate !== undefined && others.length === 0) return candidate;
    const [now, before] = [shownNow, shownBefore].map((shown) => valueAt(shown, list));
    const inPlace = !Array.isArray(now) || now.length === (before as unknown[] | undefined)?.length;
    if (inPlace && valueAt(shownBefore, path) === value) return valueAt(old, path);
    const message = `it is masked, and no secret that is stored here is known to be meant. ` +
      "Send the real value.";
    errors.push({ path: z.core.toDotPath(path), message });
  });
  if (errors.length === 0) return kept;
  const [{ path, message }] = errors;
  const more = errors.length > 1 ? ` So it is with ${errors.length - 1} more.` : "";
  throw new Problem(422, `${path}: ${message}${more}`, { errors: errors.slice(0, 20) });
}

function lastIndexIn(path: Path): number {
  return path.findLastIndex((key) => typeof key === "number");
}

/** Makes the function that gives a secret's looks, and then, if its item has one, its address. */
function namerOf(shown: unknown, schema: SecretSchema): (path: Path) => string[] {
  const itemOf = (path: Path): string => JSON.stringify(path.slice(0, lastIndexIn(path) + 1));
  const addresses = new Map<string, unknown>();
  mapSecrets(shown, [schema], [], (value, masked, path) => {
    if (masked !== MASK && lastIndexIn(path) >= 0) addresses.set(itemOf(path), value);
  });
  return (path) => {
    const address = addresses.get(itemOf(path));
    const place = JSON.stringify(path.slice(lastIndexIn(path) + 1));
    return [looksOf(shown, path), ...address ? [`${place} at ${address}`] : []];
  };
}

/** What a secret is known by: its place, or in a list the looks of its item and its place there. */
function looksOf(shown: unknown, path: Path): string {
  const item = path.slice(0, lastIndexIn(path) + 1);
  const looks = item.length > 0 ? valueAt(shown, item) : valueAt(shown, path);
  return JSON.stringify(
    [looks, path.slice(item.length)],
    (_, value) => isObject(value) ? Object.fromEntries(Object.entries(value).sort()) : value,
  );
}

function mapSecrets(value: unknown, given: SecretSchema[], path: Path, visit: Visitor): unknown {
  const schemas = given.filter(hasSecrets).flatMap(branchesOf);
  if (!value || schemas.length === 0) return value;
  if (schemas.some(({ secret }) => secret === true)) return visit(value, MASK, path);
  if (typeof value === "string" && schemas.some(({ secret }) => secret)) {
    return visit(value, maskUrl(value), path);
  }
  if (typeof value !== "object") {
    const fits = typeof value !== "string" || schemas.some(({ type }) => type === "string");
    return fits ? value : visit(value, MASK, path);
  }
  const mapChild = (child: unknown, key: string | number): unknown => {
    const described = schemas.flatMap((schema) => childOf(schema, key));
    return mapSecrets(child, described.length > 0 ? described : [ALL], [...path, key], visit);
  };
  if (Array.isArray(value)) return value.map(mapChild);
  return Object.fromEntries(
    Object.entries(value).map(([key, child]) => [key, mapChild(child, key)]),
  );
}

function childOf(schema: SecretSchema, key: string | number): SecretSchema[] {
  const { properties = {}, additionalProperties, prefixItems = [], items } = schema;
  const child = typeof key === "number"
    ? prefixItems[key] ?? items
    : Object.hasOwn(properties, key)
    ? properties[key]
    : additionalProperties;
  return typeof child === "object" ? [child] : [];
}

/** A value is taken to be of every kind that a union allows, which masks too much if anything. */
function branchesOf(schema: SecretSchema): SecretSchema[] {
  const { anyOf = [], oneOf = [], allOf = [] } = schema;
  return [schema, ...[...anyOf, ...oneOf, ...allOf].flatMap(branchesOf)];
}

const secretive = new WeakMap<object, boolean>();

function hasSecrets(schema: object): boolean {
  return secretive.getOrInsertComputed(
    schema,
    () => /"secret":(true|"url")/.test(JSON.stringify(schema)),
  );
}

/** Masks the user and password, the query's values, and the parts of the path that look like keys. */
function maskUrl(url: string): string {
  const [, scheme = "", user, host, path, rest] =
    /^([a-z]+:[/\\]*)?([^/\\?#]*@)?([^/\\?#]*)([^?#]*)(.*)$/is.exec(url.trim())!;
  return scheme + (user ? `${MASK}@` : "") + host +
    path.replace(/[^/]{16,}|(?<=\/(?:webhooks?|key|token)\/)[^/]+/gi, MASK) +
    rest.replace(/([?&#])([^=&#]*=)?[^&#]+/g, `$1$2${MASK}`);
}
