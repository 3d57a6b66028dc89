import * as z from "zod";
import { actionName } from "../actions/action.ts";
import { matches } from "../bus/matches.ts";
import { typePattern } from "../bus/pattern.ts";
import { messageOf, Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import { validate } from "../util/validate.ts";

/** The most permissions in one manifest. */
export const MAX_PERMISSIONS = 50;

// Deno splits a list of permissions at commas, and what the user approves must be legible.
const path = z.string().max(500).regex(
  /^(\/|(~|[A-Za-z]:)[\\/])[^,\p{C}]*$/u,
  'expected a path that starts with "/", "~/" or a drive, and has no comma',
).refine((path) => !path.split(/[\\/]/).includes(".."), 'write the path without ".."');
const host = z.string().max(260).regex(
  /^([a-z\d][a-z\d.-]*|\[[\da-f:]+\])(:[1-9]\d{0,4})?$/,
  'expected a host in lower case such as "example.com" or "127.0.0.1:3000", with no scheme or path',
).refine(
  (host) => URL.parse(`http://${host}`)?.hostname === host.replace(/:\d+$/, ""),
  "write the address and its port in the usual form, such as 127.0.0.1:3000",
);

const TARGETS = {
  listen: typePattern,
  emit: typePattern.refine((type) => type !== "*", 'name the types, such as "user.*"'),
  action: actionName,
  net: host,
  read: path,
  write: path,
};

/** What a permission lets a plugin do to its target. */
export type Kind = keyof typeof TARGETS;

/**
 * The permissions that a plugin's `// @allow KIND TARGET` lines ask for, each as `KIND TARGET`.
 * Nothing is run to read them.
 */
export function readManifest(source: string): string[] {
  const permissions = new Set<string>();
  for (const [index, line] of source.split(/\r\n?|\n/).entries()) {
    const asked = /^\/\/\s*@allow\b(.*)/s.exec(line.trim())?.[1];
    try {
      if (asked !== undefined) permissions.add(readPermission(asked.trim()));
      if (permissions.size > MAX_PERMISSIONS) throw new Error(`over ${MAX_PERMISSIONS} of them`);
    } catch (error) {
      throw new Problem(422, `The @allow on line ${index + 1} is invalid: ${messageOf(error)}`);
    }
  }
  return [...permissions];
}

function readPermission(asked: string): string {
  const [kind] = asked.split(/\s/, 1);
  if (!Object.hasOwn(TARGETS, kind)) {
    const kinds = Object.keys(TARGETS);
    const fix = didYouMean(kind, kinds) || ` Use ${kinds.join(", ")}.`;
    throw new Error(`${quote(kind)} is not a permission.${fix}`);
  }
  return `${kind} ${validate(TARGETS[kind as Kind], asked.slice(kind.length).trim())}`;
}

/** The targets of the permissions of one kind. */
export function targetsOf(permissions: readonly string[], kind: Kind): string[] {
  return permissions.filter((permission) => permission.startsWith(`${kind} `))
    .map((permission) => permission.slice(kind.length + 1));
}

/**
 * Throws unless the manifest covers `name`, or it is the plugin's own: it lies below `<id>.`, and
 * has no other `owner`.
 */
export function demand(
  { id, permissions }: { id: string; permissions: readonly string[] },
  kind: "listen" | "emit" | "action",
  name: string,
  owner: string = id,
): void {
  // The host's own `<id>.toggle` is the user's switch, and not the plugin's.
  const own = owner === id && name.startsWith(`${id}.`) &&
    !(kind === "action" && name === `${id}.toggle`);
  if (own || targetsOf(permissions, kind).some((granted) => matches(granted, name))) return;
  throw new Problem(403, `Not allowed. Add the line "// @allow ${kind} ${name}" to the plugin.`);
}
