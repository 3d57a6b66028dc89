/**
 * Turns a plugin's `net`, `read` and `write` permissions into flags for its Deno process.
 *
 * @module
 */

import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Problem, quote } from "../util/problem.ts";
import { targetsOf } from "./manifest.ts";
import { type Denial, pathDenial, protectedSystemPaths } from "./protected_paths.ts";

/** The maximum number of files and folders below all the paths that one plugin is granted. */
export const MAX_GRANTED_FILES = 20_000;

const LOCAL_ADDRESSES = ["127.0.0.1", "0.0.0.0", "::1", "::", "::ffff:127.0.0.1"];
/** Matches a name of this machine, such as `localhost`, `a.localhost`, `127.0.0.2` or `[::1]`. */
const LOCAL_HOSTNAME = /^((.*\.)?localhost\.?|127\.[\d.]+|0\.0\.0\.0|\[::(1|ffff:.*)?\])$/;

/** The parts of the service that no plugin may access, even with the user's approval. */
export interface OffLimits {
  /** The service's private files and folders. */
  paths: readonly string[];
  /** The address on which the service listens. */
  address?: { hostname: string; port: number };
}

/**
 * Returns Deno's flags for `permissions`. Throws a 422 if a permission would expose the service or
 * the operating system.
 */
export async function permissionFlags(
  permissions: readonly string[],
  offLimits: OffLimits,
): Promise<string[]> {
  const hosts = targetsOf(permissions, "net");
  const readable = targetsOf(permissions, "read").map(toAbsolutePath);
  const writable = targetsOf(permissions, "write").map(toAbsolutePath);
  for (const host of hosts) checkHost(host, offLimits.address?.port);
  const visited = { files: 0 };
  for (const path of new Set([...readable, ...writable])) {
    checkPath(path, offLimits.paths);
    await checkForLinks(path, visited);
  }
  const targetsByFlag = {
    "allow-net": hosts,
    // An allowed name could resolve to the service. Deno applies this list to the resolved address.
    "deny-net": serviceAddresses(offLimits),
    "allow-read": readable,
    "allow-write": writable,
  };
  return Object.entries(targetsByFlag)
    .filter(([, targets]) => targets.length > 0)
    .map(([flag, targets]) => `--${flag}=${targets.join(",")}`);
}

function toAbsolutePath(path: string): string {
  return resolve(path.replace(/^~/, () => homedir()));
}

/** Returns each `host:port` at which the service can be reached from this machine. */
function serviceAddresses({ address }: OffLimits): string[] {
  if (!address) return [];
  return [address.hostname, ...LOCAL_ADDRESSES].map((hostname) => {
    const isIpv6 = hostname.includes(":");
    return isIpv6 ? `[${hostname}]:${address.port}` : `${hostname}:${address.port}`;
  });
}

function checkHost(host: string, servicePort: number | undefined): void {
  // For example, `example.com:80` is split into `example.com` and `80`. The port is optional.
  const [, hostname, port] = /^(.*?)(?::(\d+))?$/.exec(host)!;
  // A host with no port allows every port.
  const coversServicePort = !port || Number(port) === servicePort;
  if (LOCAL_HOSTNAME.test(hostname) && coversServicePort) {
    throw notGrantable(host, {
      reason: "it includes this service's own API",
      fix: "Name another port of this machine.",
    });
  }
}

function checkPath(path: string, privatePaths: readonly string[]): void {
  const system = { os: Deno.build.os, home: realPath(homedir()), env: Deno.env.toObject() };
  // A plugin that could change the code that the service runs could escape from its sandbox.
  const serviceCode = [
    fileURLToPath(new URL("../..", import.meta.url)),
    fileURLToPath(new URL("../..", import.meta.resolve("zod"))),
    Deno.execPath(),
  ];
  const protectedPaths = [...privatePaths, ...protectedSystemPaths(system), ...serviceCode]
    .filter((other) => other !== "")
    .flatMap((other) => [resolve(other), realPath(other)]);
  // The path as written is checked first, because resolving a network share would connect to it.
  const denial = pathDenial(path, protectedPaths, system) ??
    pathDenial(realPath(path), protectedPaths, system);
  if (denial) throw notGrantable(path, denial);
}

/**
 * Throws if `path` is a broken symbolic link or contains any link. Deno checks a path as it is
 * written and then follows links, so a link would give the plugin access to the link's target.
 */
async function checkForLinks(path: string, visited: { files: number }): Promise<void> {
  const info = await Deno.stat(path).catch(() => undefined);
  const isBrokenLink = !info && await Deno.lstat(path).then(() => true, () => false);
  if (isBrokenLink) {
    throw notGrantable(path, { reason: "it is a broken link", fix: "Name the link's target." });
  }
  if (!info?.isDirectory) return;
  for await (const { name, isSymlink, isDirectory } of Deno.readDir(path)) {
    if (isSymlink) {
      throw notGrantable(path, {
        reason: `it contains the link ${quote(name)}`,
        fix: "Name individual files.",
      });
    }
    visited.files++;
    if (visited.files > MAX_GRANTED_FILES) {
      throw notGrantable(path, {
        reason: `the plugin would have access to over ${MAX_GRANTED_FILES} files`,
        fix: "Name a smaller folder.",
      });
    }
    if (isDirectory) await checkForLinks(join(path, name), visited);
  }
}

/** Resolves the symbolic links in the part of `path` that exists, and keeps the rest as it is. */
function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    const parent = dirname(resolve(path));
    return parent === path ? path : join(realPath(parent), basename(path));
  }
}

function notGrantable(target: string, { reason, fix }: Denial): Problem {
  return new Problem(422, {
    code: "permission-not-grantable",
    cause: `A plugin cannot be allowed to access ${target}, because ${reason}.`,
    fix,
  });
}
