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
import { type Mounted, openApi } from "./openapi.ts";
import { problemResponse } from "./problem_response.ts";
import type { Streams } from "./streams.ts";

const health = defineRoute({
  method: "GET",
  path: "/api/health",
  summary: "Check that the service is up",
  response: z.object({ status: z.literal("ok"), version: z.string() }),
});

/** The API for the plugins that the host has now. What fails is thrown as a `Problem`. */
export function createApi(core: Core, auth: Auth, streams: Streams, more: Endpoint[]): Hono {
  const app = new Hono();
  const mounted: Mounted[] = [];
  const mount = (entry: Mounted, handle: (c: Context) => Response | Promise<Response>): void => {
    mounted.push(entry);
    app.on(entry.route.method, entry.path.replace(/\{(\w+)\}/g, ":$1"), handle);
  };

  mount(
    { path: health.path, tag: "Service", route: health, open: true },
    (c) => c.json({ status: "ok", version: VERSION }),
  );
  const groups: Record<string, Endpoint[]> = {
    Service: [
      endpoint({
        method: "GET",
        path: "/api/openapi.json",
        summary: "Describe this API in OpenAPI 3.1",
        produces: "application/json",
      }, () => openApi(mounted, core.bus.catalog.list())),
      logEndpoint(core),
      ...more,
    ],
    Plugins: pluginEndpoints(core),
    Events: eventEndpoints(core, streams),
    Devices: deviceEndpoints(core),
    Actions: actionEndpoints(core),
    Tokens: tokenEndpoints(auth),
  };
  for (const [tag, endpoints] of Object.entries(groups)) {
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
    // A sender with the wrong method must not be told to get a token.
    const isOpen = mounted.some(({ route, path }) =>
      route.open && fits(path, req.path.replace(/\/$/, ""))
    );
    if (req.path.startsWith("/api/") && !isOpen) await auth.require(req.raw);
    return refuse(mounted, req.method, req.path);
  });
  return app;
}

function fits(template: string, path: string): boolean {
  const [wanted, parts] = [template.split("/"), path.split("/")];
  return wanted.length === parts.length &&
    wanted.every((part, index) => part.startsWith("{") ? parts[index] : part === parts[index]);
}

/** A 405 if `path` has other methods, or else a 404 with the nearest path. */
function refuse(mounted: readonly Mounted[], method: string, path: string): Response {
  const allow = mounted.filter((entry) => fits(entry.path, path)).map(({ route }) => route.method)
    .join(", ");
  if (allow) {
    const detail = `${quote(path)} does not take ${method}. Use ${allow}.`;
    return problemResponse(new Problem(405, detail), { allow });
  }
  const guess = didYouMean(path, mounted.map((entry) => entry.path));
  return problemResponse(
    new Problem(404, `There is no route ${quote(path)}.${guess} See GET /api/openapi.json.`),
  );
}
