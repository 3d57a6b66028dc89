import { type Context, Hono } from "hono";
import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { answer } from "../../core/routes/answer.ts";
import { defineRoute, pathOf, scopeOf } from "../../core/routes/route.ts";
import { Problem, quote } from "../../core/util/problem.ts";
import { didYouMean } from "../../core/util/suggest.ts";
import { VERSION } from "../../core/version.ts";
import type { Auth } from "./auth.ts";
import { type Endpoint, endpoint } from "./endpoint.ts";
import { actionEndpoints } from "./endpoints/actions.ts";
import { deviceEndpoints } from "./endpoints/devices.ts";
import { eventEndpoints } from "./endpoints/events.ts";
import { logEndpoint } from "./endpoints/logs.ts";
import { pluginEndpoints } from "./endpoints/plugins.ts";
import { tokenEndpoints } from "./endpoints/tokens.ts";
import { type MountedRoute, openApi } from "./openapi.ts";
import { problemResponse } from "./problem_response.ts";
import type { Streams } from "./streams.ts";

const healthRoute = defineRoute({
  method: "GET",
  path: "/api/health",
  summary: "Check that the service is up",
  response: z.object({ status: z.literal("ok"), version: z.string() }),
});

/**
 * Creates the API, with the service's own routes and those of the host's current plugins. It must
 * be created again when a plugin is added, replaced or removed. Handlers report errors by throwing
 * a `Problem`, which the caller must turn into a response.
 */
export function createApi(
  core: Core,
  auth: Auth,
  streams: Streams,
  extraEndpoints: Endpoint[],
): Hono {
  const app = new Hono();
  const mounted: MountedRoute[] = [];

  function mount(entry: MountedRoute, handle: (c: Context) => Response | Promise<Response>): void {
    mounted.push(entry);
    // For example, `/api/plugins/{id}` becomes `/api/plugins/:id`.
    const honoPath = entry.path.replace(/\{(\w+)\}/g, ":$1");
    app.on(entry.route.method, honoPath, handle);
  }

  mount(
    { path: healthRoute.path, tag: "Service", route: healthRoute, open: true },
    (c) => c.json({ status: "ok", version: VERSION }),
  );
  const endpointsByTag: Record<string, Endpoint[]> = {
    Service: [
      endpoint({
        method: "GET",
        path: "/api/openapi.json",
        summary: "Describe this API in OpenAPI 3.1",
        produces: "application/json",
      }, () => openApi(mounted, core.bus.catalog.list())),
      logEndpoint(core),
      ...extraEndpoints,
    ],
    Plugins: pluginEndpoints(core),
    Events: eventEndpoints(core, streams),
    Devices: deviceEndpoints(core),
    Actions: actionEndpoints(core),
    Tokens: tokenEndpoints(auth),
  };
  for (const [tag, endpoints] of Object.entries(endpointsByTag)) {
    for (const { route, handle } of endpoints) {
      mount({ path: route.path, tag, route }, async ({ req }) => {
        const caller = await auth.require(req.raw, scopeOf(route));
        return await answer(route, (request) => handle(request, caller), req.raw, req.param());
      });
    }
  }
  for (const { id, title, routes = [] } of core.host.definitions) {
    for (const route of routes) {
      mount({ path: pathOf(id, route), tag: title, route, open: route.open }, async ({ req }) => {
        const caller = route.open ? undefined : await auth.require(req.raw, scopeOf(route));
        return await core.host.get(id).answer(route, req.raw, req.param(), caller);
      });
    }
  }

  app.notFound(async ({ req }) => {
    // An open route needs no token. A client that calls such a route with the wrong method must
    // therefore not be asked for a token.
    const trimmedPath = req.path.replace(/\/$/, "");
    const isOpen = mounted.some(({ route, path }) => route.open && matchesPath(path, trimmedPath));
    if (req.path.startsWith("/api/") && !isOpen) await auth.require(req.raw);
    return noRouteResponse(mounted, req.method, req.path);
  });
  return app;
}

/** Whether `path` matches a template such as `/api/plugins/{id}`. */
function matchesPath(template: string, path: string): boolean {
  const expected = template.split("/");
  const actual = path.split("/");
  if (expected.length !== actual.length) return false;
  return expected.every((segment, index) => {
    const isParameter = segment.startsWith("{");
    return isParameter ? actual[index] !== "" : segment === actual[index];
  });
}

/** Returns a 405 if `path` supports other methods, or else a 404 that suggests a similar path. */
function noRouteResponse(mounted: readonly MountedRoute[], method: string, path: string): Response {
  const allowedMethods = mounted
    .filter((entry) => matchesPath(entry.path, path))
    .map(({ route }) => route.method)
    .join(", ");
  if (allowedMethods) {
    const problem = new Problem(405, {
      code: "method-not-allowed",
      cause: `${quote(path)} does not accept ${method}.`,
      fix: `Use ${allowedMethods}.`,
    });
    return problemResponse(problem, { allow: allowedMethods });
  }
  const suggestion = didYouMean(path, mounted.map((entry) => entry.path));
  const problem = new Problem(404, {
    code: "route-not-found",
    cause: `There is no route ${quote(path)}.`,
    fix: `${suggestion} See GET /api/openapi.json.`.trimStart(),
  });
  return problemResponse(problem);
}
