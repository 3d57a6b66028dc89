/** Stops other web sites from using a visitor's browser to call the service. @module */

import { Problem, quote } from "../../core/util/problem.ts";

/** Matches an IP address as it is written in a URL, such as `192.168.1.5` or `[fe80::1]`. */
const IP_ADDRESS = /^(\d+\.\d+\.\d+\.\d+|\[[\da-f:.]+\])$/;

/** Whether `host`, which is a name or an address without a port, is this machine's loopback. */
export function isLoopback(host: string): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|::1|\[::1\])$/i.test(host);
}

/**
 * Returns a function that throws a 403 for a request from another site. It checks two headers:
 *
 * - `Host` must be one of the service's own names, which prevents DNS rebinding (another site
 *   making its own name resolve to this machine).
 * - `Origin`, if present, must be that same host or one of `allowedHosts`.
 */
export function createSiteCheck(
  listenHost: string,
  allowedHosts: readonly string[],
): (request: Request) => void {
  const allowed = new Set(allowedHosts.map((name) => name.toLowerCase()));
  /** Nearly every request has the same `Host`, so the last valid value is cached. */
  let lastValidHost: string | undefined;

  function isOwnHost(host: string): boolean {
    const name = host.toLowerCase().replace(/:\d+$/, "");
    if (isLoopback(name) || allowed.has(name) || name === listenHost) return true;
    // DNS rebinding needs a name, so a service that listens on the network can accept any IP
    // address.
    return !isLoopback(listenHost) && IP_ADDRESS.test(name);
  }

  function isOwnOrigin(origin: string, host: string): boolean {
    const url = URL.parse(origin);
    if (!url) return false;
    if (url.host === host.toLowerCase()) return true;
    return url.port === "" && allowed.has(url.hostname);
  }

  return (request) => {
    const host = request.headers.get("host") ?? new URL(request.url).host;
    if (host !== lastValidHost && !isOwnHost(host)) {
      throw new Problem(403, {
        code: "host-not-allowed",
        cause: `The Host ${quote(host)} is not a name of this service.`,
        fix: "To use it, start with --allowed-host NAME.",
      });
    }
    lastValidHost = host;

    const origin = request.headers.get("origin");
    if (origin !== null && !isOwnOrigin(origin, host)) {
      throw new Problem(403, {
        code: "origin-not-allowed",
        cause: `The Origin ${quote(origin)} is another site. Only the dashboard may call from a ` +
          "browser.",
      });
    }
  };
}
