import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { type PluginStatus, pluginStatusSchema } from "../../../core/host/status.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const params = z.object({ id: z.string() });
const response = pluginStatusSchema;
const configRoute = {
  path: "/api/plugins/{id}/config",
  params,
  body: z.record(z.string(), z.unknown(), "expected a JSON object"),
  response,
};

/** Returns the routes that list, enable, disable, approve and configure plugins. */
export function pluginEndpoints({ host }: Core): Endpoint[] {
  async function configure(id: string, body: unknown, request: Request): Promise<Response> {
    const options = { replace: request.method === "PUT", ifMatch: request.headers.get("if-match") };
    return withEtag(await host.get(id).configure(body, options));
  }

  return [
    endpoint({
      method: "GET",
      path: "/api/plugins",
      summary: "List the plugins",
      response: z.array(pluginStatusSchema),
    }, () => host.list()),
    endpoint(
      { method: "GET", path: "/api/plugins/{id}", summary: "Show a plugin", params, response },
      ({ params }) => withEtag(host.get(params.id).status),
    ),
    endpoint({
      method: "POST",
      path: "/api/plugins/{id}/enable",
      summary: "Turn a plugin on, or retry one that has failed",
      params,
      response,
    }, ({ params }) => host.get(params.id).setEnabled(true).then(withEtag)),
    endpoint({
      method: "POST",
      path: "/api/plugins/{id}/disable",
      summary: "Turn a plugin off",
      params,
      response,
    }, ({ params }) => host.get(params.id).setEnabled(false).then(withEtag)),
    endpoint({
      method: "POST",
      path: "/api/plugins/{id}/approve",
      summary: "Approve the permissions that an external plugin asks for",
      params,
      body: z.object({ permissions: z.array(z.string()) }),
      response,
    }, ({ params, body }) => host.get(params.id).approve(body.permissions).then(withEtag)),
    endpoint({
      method: "GET",
      path: configRoute.path,
      summary: "Show a plugin with its config's secrets unmasked",
      scope: "admin",
      params,
      response,
    }, ({ params }) => {
      const { status, unmaskedConfig } = host.get(params.id);
      return withEtag({ ...status, config: unmaskedConfig });
    }),
    endpoint(
      {
        ...configRoute,
        method: "PATCH",
        summary: "Change a plugin's config by a JSON merge patch",
      },
      ({ params, body, request }) => configure(params.id, body, request),
    ),
    endpoint(
      { ...configRoute, method: "PUT", summary: "Replace a plugin's config" },
      ({ params, body, request }) => configure(params.id, body, request),
    ),
  ];
}

/** A client sends the ETag back in `If-Match`, so that it cannot overwrite a newer config. */
function withEtag(status: PluginStatus): Response {
  return Response.json(status, { headers: { etag: status.etag, "cache-control": "no-store" } });
}
