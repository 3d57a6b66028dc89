import type { Hono } from "hono";
import type { Core } from "../core/core.ts";
import { messageOf, Problem } from "../core/util/problem.ts";
import { Auth, type MainToken } from "./api/auth.ts";
import type { Endpoint } from "./api/endpoint.ts";
import { backupEndpoint } from "./api/endpoints/backup.ts";
import { createApi } from "./api/mod.ts";
import { problemResponse } from "./api/problem_response.ts";
import { siteGuard } from "./api/site_guard.ts";
import { Streams } from "./api/streams.ts";
import { Tokens } from "./api/tokens.ts";
import { dashboardPages } from "./pages.ts";

/** Who may reach the service. */
export interface WebOptions {
  /** Absent under `--no-auth`. */
  token?: MainToken;
  /** The address that the server listens on. */
  host?: string;
  /** Further names under which it is reached. */
  allowedHosts?: readonly string[];
  /** Where the external plugins are, for a backup. */
  pluginsDir?: string;
  /** Further routes of the service. */
  endpoints?: Endpoint[];
}

/** The API and the dashboard as one handler. Disposing it closes the open streams. */
export interface Web extends Disposable {
  /** With `info`, what a WebSocket has yet to finish sending can be limited. */
  fetch(request: Request, info?: Deno.ServeHandlerInfo<Deno.NetAddr>): Response | Promise<Response>;
}

/** Puts the API and the dashboard in front of `core`. */
export function createWeb(
  core: Core,
  { token, host = "127.0.0.1", allowedHosts = [], pluginsDir, endpoints = [] }: WebOptions = {},
): Web {
  const auth = new Auth(token, new Tokens(core.store.state("core:tokens")));
  const streams = new Streams();
  const guard = siteGuard(host, allowedHosts);
  const pages = dashboardPages(auth, core.options.dataDir);
  let built: { app: Hono; revision: number } | undefined;

  const fail = (error: unknown, request: Request): Response => {
    if (error instanceof Problem) return problemResponse(error);
    const detail = `${request.method} ${new URL(request.url).pathname} failed: ${messageOf(error)}`;
    core.log.write("error", "http", detail);
    return problemResponse(new Problem(500, detail));
  };
  const build = (): Hono =>
    createApi(core, auth, streams, [backupEndpoint(core, pluginsDir), ...endpoints])
      .route("/", pages).onError((error, c) => fail(error, c.req.raw));

  return {
    fetch(request, info): Response | Promise<Response> {
      try {
        guard(request);
        if (info && request.headers.has("upgrade")) streams.peers.set(request, info.remoteAddr);
        const { revision } = core.host;
        if (built?.revision !== revision) built = { app: build(), revision };
        return request.method === "HEAD" ? head(built.app, request) : built.app.fetch(request);
      } catch (error) {
        return fail(error, request);
      }
    },
    [Symbol.dispose]: () => streams[Symbol.dispose](),
  };
}

/** Hono would drop the body without cancelling it, and leave an event stream open for good. */
async function head(app: Hono, { url, headers }: Request): Promise<Response> {
  const response = await app.fetch(new Request(url, { headers }));
  await response.body?.cancel();
  return new Response(null, response);
}
