/**
 * Decides which service a command talks to, and which token it sends.
 *
 * The address is the first of these that applies:
 *
 * 1. `--url` or `BLINKBUS_URL`.
 * 2. The local service, which is the one that is running on the data directory.
 * 3. The system service in the user's login file (see `login.ts`), unless a data directory was
 * named.
 * 4. The default address, if `BLINKBUS_TOKEN` is set and `--data-dir` is not. A system service's
 *    data directory is closed to users, so a token may be all that they have.
 *
 * `BLINKBUS_TOKEN` is sent to any address. A token from a file is sent only to its own service.
 *
 * @module
 */

import { Problem, quote } from "../core/util/problem.ts";
import { isLoopback } from "../web/api/site_check.ts";
import { readServiceFile, resolveDataDir } from "./data_dir.ts";
import { usageError } from "./flags.ts";
import { readLogin } from "./login.ts";
import { findMainToken, isTokenVariableEmpty } from "./main_token.ts";

const DEFAULT_URL = "http://127.0.0.1:8420";

/** The flags that choose a service. */
export interface ServiceFlags {
  "url"?: string;
  "data-dir"?: string;
}

/** Either the field of the login file to use for the system service, or an explicit secret. */
export type TokenChoice = "token" | "desktopToken" | { secret?: string };

/** Where a service is, and how to authenticate to it. */
export interface ServiceTarget {
  url: string;
  secret?: string;
  /** The user who must own the port. It is known only for the system service. */
  ownerUid?: number;
}

/** Finds the service by the rules above, without sending a request. */
export function findService(flags: ServiceFlags, token: TokenChoice): ServiceTarget {
  const dataDir = resolveDataDir(flags["data-dir"]);
  const localUrl = readServiceFile(dataDir)?.url;
  const isDataDirNamed = Boolean(flags["data-dir"] || Deno.env.get("BLINKBUS_DATA_DIR"));
  const login = isDataDirNamed ? undefined : readLogin();
  const hasTokenVariable = Boolean(Deno.env.get("BLINKBUS_TOKEN"));
  const defaultUrl = hasTokenVariable && !flags["data-dir"] ? DEFAULT_URL : undefined;
  const address = flags.url || Deno.env.get("BLINKBUS_URL") || localUrl || login?.url || defaultUrl;
  if (!address) {
    throw new Problem(503, `No service is running on ${dataDir}. Start one: blinkbus start`);
  }
  // A script that sets `BLINKBUS_TOKEN` wants a particular token. Falling back to a token from a
  // file could give that script more rights than intended.
  if (typeof token === "string" && isTokenVariableEmpty()) {
    throw new Problem(
      401,
      "BLINKBUS_TOKEN is empty. Set it to a token, or unset it to use your saved token.",
    );
  }
  const url = URL.parse(address);
  if (!url?.protocol.startsWith("http")) {
    throw usageError(`${quote(address)} is not an address such as ${DEFAULT_URL}.`);
  }

  const isSystemService = address !== localUrl && url.origin === login?.url;
  const systemLogin = isSystemService ? login : undefined;
  let secret: string | undefined;
  if (typeof token === "object") {
    secret = token.secret;
  } else if (systemLogin && !hasTokenVariable) {
    secret = systemLogin[token];
  } else if (hasTokenVariable || address === localUrl || isLoopbackAlias(url, localUrl)) {
    secret = findMainToken(dataDir)?.secret;
  }
  return { url: url.origin, secret, ownerUid: systemLogin?.uid };
}

/** Whether `url` reaches the local service's port under a loopback name, such as `localhost`. */
function isLoopbackAlias(url: URL, localUrl: string | undefined): boolean {
  if (!localUrl) return false;
  return isLoopback(url.hostname) && url.port === new URL(localUrl).port;
}
