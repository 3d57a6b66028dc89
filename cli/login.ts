import { join } from "node:path";
import { Problem } from "../core/util/problem.ts";
import { isLoopback } from "../web/api/site_guard.ts";
import { readIfThere } from "./data_dir.ts";

/** Where `blinkbus setup` leaves a {@linkcode Login}, below a home folder. */
export const LOGIN_FILE = ".config/blinkbus/system.json";

/** How a user reaches the system service. */
export interface Login {
  url: string;
  /** The user that the service runs as. */
  uid: number;
  token: string;
  desktopToken: string;
}

/** This user's login, if they have been given one. */
export function readLogin(): Login | undefined {
  const path = join(Deno.env.get("HOME") ?? "/", LOGIN_FILE);
  const text = readIfThere(path);
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    throw new Problem(500, `${path} is damaged. Run sudo blinkbus setup again.`);
  }
}

/** Throws unless it is `uid` who listens at a loopback `url`. Any user can take a free port. */
export function requireListener(url: string, uid: number): void {
  const { hostname, port, protocol } = new URL(url);
  if (!isLoopback(hostname)) return;
  const wanted = Number(port || (protocol === "https:" ? 443 : 80));
  const LISTEN = "0A";
  const owners = ["tcp", "tcp6"].flatMap((name) =>
    readIfThere(`/proc/net/${name}`)?.split("\n") ?? []
  )
    .map((line) => line.trim().split(/\s+/))
    .filter(([, at, , state]) => state === LISTEN && parseInt(at.split(":")[1], 16) === wanted)
    .map((fields) => Number(fields[7]));
  if (owners.length > 0 && owners.every((owner) => owner === uid)) return;
  const cause = owners.length > 0 ? "Another user's program listens" : "No service answers";
  throw new Problem(503, `${cause} at ${url}. See: systemctl status blinkbus`);
}
