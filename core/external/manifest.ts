/**
 * A plugin's manifest is the set of comments in which it requests permissions, one per line, such
 * as `// @allow listen key.*` or `// @allow net example.com`.
 *
 * @module
 */

import * as z from "zod";
import { actionName } from "../actions/action.ts";
import { matches } from "../bus/matches.ts";
import { typePattern } from "../bus/pattern.ts";
import { messageOf, Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import { validate } from "../util/validate.ts";

/** The maximum number of permissions in one manifest. */
export const MAX_PERMISSIONS = 50;

// Commas are refused because Deno splits its permission flags at them. Invisible characters are
// refused because the user must be able to read the path before approving it.
const pathSchema = z.string().max(500).regex(
  // For example, `/srv/notes`, `~/notes` or `C:\notes`. `\p{C}` is any invisible character.
  /^(\/|(~|[A-Za-z]:)[\\/])[^,\p{C}]*$/u,
  'expected a path that starts with "/", "~/" or a drive, and has no comma',
).refine((path) => !path.split(/[\\/]/).includes(".."), 'write the path without ".."');
const hostSchema = z.string().max(260).regex(
  // A name, an IPv4 address or an IPv6 address in brackets, with an optional port.
  /^([a-z\d][a-z\d.-]*|\[[\da-f:]+\])(:[1-9]\d{0,4})?$/,
  'expected a host in lower case such as "example.com" or "127.0.0.1:3000", with no scheme or path',
).refine(
  (host) => URL.parse(`http://${host}`)?.hostname === host.replace(/:\d+$/, ""),
  "write the address and its port in the usual form, such as 127.0.0.1:3000",
);

/** A permission is written as `KIND TARGET`. This is the schema of the target for each kind. */
const TARGET_SCHEMAS = {
  listen: typePattern,
  emit: typePattern.refine((type) => type !== "*", 'name the types, such as "user.*"'),
  action: actionName,
  net: hostSchema,
  read: pathSchema,
  write: pathSchema,
};

/** The first word of a permission, which says what the plugin may do with the target. */
export type PermissionKind = keyof typeof TARGET_SCHEMAS;

/**
 * Returns the permissions that a plugin's `// @allow KIND TARGET` lines request, each in the form
 * `KIND TARGET`. The plugin's code is not run.
 */
export function parseManifest(source: string): string[] {
  const permissions = new Set<string>();
  for (const [index, line] of source.split(/\r\n?|\n/).entries()) {
    const request = /^\/\/\s*@allow\b(.*)/s.exec(line.trim())?.[1];
    if (request === undefined) continue;
    try {
      permissions.add(parsePermission(request.trim()));
      if (permissions.size > MAX_PERMISSIONS) {
        throw new Error(`a plugin cannot have over ${MAX_PERMISSIONS} permissions.`);
      }
    } catch (error) {
      throw new Problem(422, {
        code: "manifest-invalid",
        cause: `The @allow on line ${index + 1} is invalid: ${messageOf(error)}`,
      });
    }
  }
  return [...permissions];
}

function parsePermission(text: string): string {
  const [kind] = text.split(/\s/, 1);
  if (!Object.hasOwn(TARGET_SCHEMAS, kind)) {
    const kinds = Object.keys(TARGET_SCHEMAS);
    const fix = didYouMean(kind, kinds) || ` Use ${kinds.join(", ")}.`;
    throw new Error(`${quote(kind)} is not a permission.${fix}`);
  }
  const target = validate(TARGET_SCHEMAS[kind as PermissionKind], text.slice(kind.length).trim());
  return `${kind} ${target}`;
}

/** Returns the targets of the permissions of one kind, such as the hosts for `net`. */
export function targetsOf(permissions: readonly string[], kind: PermissionKind): string[] {
  const prefix = `${kind} `;
  return permissions
    .filter((permission) => permission.startsWith(prefix))
    .map((permission) => permission.slice(prefix.length));
}

/**
 * Throws a 403 unless the plugin may use the event type or action `name`. A plugin needs no
 * permission for its own names, which start with `<id>.` and belong to no other plugin. `owner` is
 * the id of the plugin that has declared `name`.
 */
export function requirePermission(
  { id, permissions }: { id: string; permissions: readonly string[] },
  kind: "listen" | "emit" | "action",
  name: string,
  owner: string = id,
): void {
  // The host adds the action `<id>.toggle` for the user. It does not belong to the plugin.
  const isToggleAction = kind === "action" && name === `${id}.toggle`;
  const isOwnName = owner === id && name.startsWith(`${id}.`) && !isToggleAction;
  if (isOwnName || targetsOf(permissions, kind).some((granted) => matches(granted, name))) return;
  throw new Problem(403, {
    code: "permission-missing",
    cause: "Not allowed.",
    fix: `Add the line "// @allow ${kind} ${name}" to the plugin.`,
  });
}
