/**
 * Users cannot read the system service's data directory. `blinkbus setup` therefore gives a user a
 * login file, which holds the service's address and the user's own tokens.
 *
 * @module
 */

import { join } from "node:path";
import { Problem } from "../core/util/problem.ts";
import { isLoopback } from "../web/api/site_check.ts";
import { readTextIfExists } from "./read_file.ts";

/** The path of the login file, relative to the user's home folder. */
export const LOGIN_FILE = ".config/blinkbus/system.json";

/** The state of a listening socket in `/proc/net/tcp`. */
const TCP_LISTEN = "0A";

/** The content of the login file. */
export interface Login {
  url: string;
  /** The user that the service runs as. */
  uid: number;
  /** A token with the scope `admin`, for the command line. */
  token: string;
  /** A token with the scope `desktop`, for the desktop helper. */
  desktopToken: string;
}

/** Returns the current user's login, or undefined if the user has no login file. */
export function readLogin(): Login | undefined {
  const path = join(Deno.env.get("HOME") ?? "/", LOGIN_FILE);
  const text = readTextIfExists(path);
  if (text === undefined) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    throw new Problem(500, `${path} is damaged. Run sudo blinkbus setup again.`);
  }
}

/**
 * Throws unless the port of `url` belongs to the user `uid`. While the service is down, any user
 * can listen on its port and collect tokens. Only loopback addresses can be checked.
 */
export function requirePortOwner(url: string, uid: number): void {
  const { hostname, port, protocol } = new URL(url);
  if (!isLoopback(hostname)) return;
  const defaultPort = protocol === "https:" ? 443 : 80;
  const owners = listPortOwners(Number(port || defaultPort));
  if (owners.length > 0 && owners.every((owner) => owner === uid)) return;
  const cause = owners.length > 0 ? "Another user's program listens" : "No service answers";
  throw new Problem(503, `${cause} at ${url}. See: systemctl status blinkbus`);
}

/** Returns the user id of each socket that listens on the TCP port `port`. */
function listPortOwners(port: number): number[] {
  const owners: number[] = [];
  for (const table of ["/proc/net/tcp", "/proc/net/tcp6"]) {
    for (const line of readTextIfExists(table)?.split("\n") ?? []) {
      // The columns are: slot, local address, remote address, state, queues, timer, retries, uid.
      const [, localAddress, , state, , , , uid] = line.trim().split(/\s+/);
      if (state !== TCP_LISTEN) continue;
      const [, hexPort] = localAddress.split(":");
      if (parseInt(hexPort, 16) === port) owners.push(Number(uid));
    }
  }
  return owners;
}
