import type { Hono } from "hono";
import type { Core } from "../core/core.ts";
import { messageOf, Problem } from "../core/util/problem.ts";
import { Auth, type MainToken } from "./api/auth.ts";
import type { Endpoint } from "./api/endpoint.ts";
import { backupEndpoint } from "./api/endpoints/backup.ts";
import { createApi } from "./api/mod.ts";
import { problemResponse } from "./api/problem_response.ts";
import { createSiteCheck } from "./api/site_check.ts";
import { Streams } from "./api/streams.ts";
import { Tokens } from "./api/tokens.ts";
import { dashboardPages } from "./pages.ts";

/** The options of `createWeb`. */
export interface WebOptions {
  /** The main token. Without one, as with `--no-auth`, every caller is an admin. */
  token?: MainToken;
  /** The address that the server listens on. */
  host?: string;
  /** Additional host names by which clients may reach the service. */
  allowedHosts?: readonly string[];
  /** The folder of the external plugins, which is included in backups. */
  pluginsDir?: string;
  /** Additional routes to mount beside the service's own. */
  endpoints?: Endpoint[];
}

/** The API and the dashboard as one handler. Disposing it closes the open streams. */
export interface Web extends Disposable {
  /**
   * Handles a request. `info` is needed only to limit the size of incomplete WebSocket messages.
   */
  fetch(request: Request, info?: Deno.ServeHandlerInfo<Deno.NetAddr>): Response | Promise<Response>;
}

/** Creates the HTTP handler that serves the API and the dashboard for `core`. */
export function createWeb(
  core: Core,
  { token, host = "127.0.0.1", allowedHosts = [], pluginsDir, endpoints = [] }: WebOptions = {},
): Web {
  const auth = new Auth(token, new Tokens(core.store.state("core:tokens")));
  const streams = new Streams();
  const requireOwnSite = createSiteCheck(host, allowedHosts);
  const pages = dashboardPages(auth, core.options.dataDir);
  let cached: { app: Hono; revision: number } | undefined;

  /** Returns the router, which is rebuilt whenever the set of plugins has changed. */
  function currentApp(): Hono {
    const { revision } = core.host;
    if (cached?.revision !== revision) {
      const app = createApi(core, auth, streams, [backupEndpoint(core, pluginsDir), ...endpoints]);
      app.route("/", pages);
      app.onError((error, c) => errorResponse(error, c.req.raw));
      cached = { app, revision };
    }
    return cached.app;
  }

  function errorResponse(error: unknown, request: Request): Response {
    if (error instanceof Problem) return problemResponse(error);
    const cause = `${request.method} ${new URL(request.url).pathname} failed: ${messageOf(error)}`;
    core.log.write("error", "http", cause);
    return problemResponse(new Problem(500, { code: "internal-error", cause }));
  }

  return {
    fetch(request, info): Response | Promise<Response> {
      try {
        requireOwnSite(request);
        if (info && request.headers.has("upgrade")) {
          streams.remoteAddresses.set(request, info.remoteAddr);
        }
        const app = currentApp();
        return request.method === "HEAD" ? handleHead(app, request) : app.fetch(request);
      } catch (error) {
        return errorResponse(error, request);
      }
    },
    [Symbol.dispose]: () => streams[Symbol.dispose](),
  };
}

/** Hono's own handling of HEAD does not cancel the body, so an event stream would never close. */
async function handleHead(app: Hono, { url, headers }: Request): Promise<Response> {
  const response = await app.fetch(new Request(url, { headers }));
  await response.body?.cancel();
  return new Response(null, response);
}
