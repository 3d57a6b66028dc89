import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Problem, quote } from "../util/problem.ts";
import { guardedPlaces, objection } from "./guarded.ts";
import { targetsOf } from "./manifest.ts";

/** The most files and folders below the paths that one plugin is granted. */
export const MAX_GRANTED_FILES = 20_000;

const LOOPBACK = ["127.0.0.1", "0.0.0.0", "::1", "::", "::ffff:127.0.0.1"];
const THIS_MACHINE = /^((.*\.)?localhost\.?|127\.[\d.]+|0\.0\.0\.0|\[::(1|ffff:.*)?\])$/;

/** What no plugin may reach, whatever the user approves. */
export interface OffLimits {
  /** The service's private files and folders. */
  paths: readonly string[];
  /** Where the service listens. */
  address?: { hostname: string; port: number };
}

/** Deno's flags for `permissions`. Throws if they would expose the service or the system. */
export async function permissionFlags(
  permissions: readonly string[],
  { paths, address }: OffLimits,
): Promise<string[]> {
  const net = targetsOf(permissions, "net");
  const [read, write] = [targetsOf(permissions, "read"), targetsOf(permissions, "write")]
    .map((paths) => paths.map((path) => resolve(path.replace(/^~/, homedir))));
  for (const host of net) checkHost(host, address?.port);
  const walked = { files: 0 };
  for (const path of new Set([...read, ...write])) {
    checkPath(path, paths);
    await checkForLinks(path, walked);
  }
  // Deno holds these against the address that a name resolves to, which a manifest cannot show.
  const service = !address ? [] : [address.hostname, ...LOOPBACK]
    .map((host) => `${host.includes(":") ? `[${host}]` : host}:${address.port}`);
  const lists = { "allow-net": net, "deny-net": service, "allow-read": read, "allow-write": write };
  return Object.entries(lists).filter(([, list]) => list.length > 0)
    .map(([flag, list]) => `--${flag}=${list.join(",")}`);
}

function checkHost(host: string, servicePort: number | undefined): void {
  const [, name, port] = /^(.*?)(?::(\d+))?$/.exec(host)!;
  if (!THIS_MACHINE.test(name) || port && Number(port) !== servicePort) return;
  throw refusal(host, "it includes this service's own API. Name another port of this machine");
}

function checkPath(path: string, secrets: readonly string[]): void {
  const system = { os: Deno.build.os, home: realPath(homedir()), env: Deno.env.toObject() };
  const guarded = [
    ...secrets,
    ...guardedPlaces(system),
    // What the service runs: a plugin that could change any of it would be out of its sandbox.
    fileURLToPath(new URL("../..", import.meta.url)),
    fileURLToPath(new URL("../..", import.meta.resolve("zod"))),
    Deno.execPath(),
  ].filter((other) => other !== "").flatMap((other) => [resolve(other), realPath(other)]);
  // The first check keeps the second from connecting to a share.
  const reason = objection(path, guarded, system) ?? objection(realPath(path), guarded, system);
  if (reason) throw refusal(path, reason);
}

/** Deno checks a path as it is written and then follows links, wherever they lead. */
async function checkForLinks(folder: string, walked: { files: number }): Promise<void> {
  const found = await Deno.stat(folder).catch(() => {});
  if (!found && await Deno.lstat(folder).catch(() => {})) {
    throw refusal(folder, "it is a link to nothing. Name the file that it stands for");
  }
  if (!found?.isDirectory) return;
  for await (const { name, isSymlink, isDirectory } of Deno.readDir(folder)) {
    if (isSymlink) throw refusal(folder, `it holds the link ${quote(name)}. Name single files`);
    if (++walked.files > MAX_GRANTED_FILES) {
      throw refusal(folder, `it makes over ${MAX_GRANTED_FILES} files. Name a smaller folder`);
    }
    if (isDirectory) await checkForLinks(join(folder, name), walked);
  }
}

/** `path` with its links resolved, as far as it exists. */
function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    const parent = dirname(resolve(path));
    return parent === path ? path : join(realPath(parent), basename(path));
  }
}

function refusal(target: string, reason: string): Problem {
  return new Problem(422, `A plugin cannot be allowed ${target}, as ${reason}.`);
}
