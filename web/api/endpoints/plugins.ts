import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { type PluginStatus, pluginStatusSchema as response } from "../../../core/host/status.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const params = z.object({ id: z.string() });
const config = {
  path: "/api/plugins/{id}/config",
  params,
  body: z.record(z.string(), z.unknown(), "expected a JSON object"),
  response,
};

/** The routes that list, switch, approve and configure plugins. */
export function pluginEndpoints({ host }: Core): Endpoint[] {
  const configure = (id: string, body: unknown, { method, headers }: Request): Promise<Response> =>
    host.get(id).configure(body, { replace: method === "PUT", ifMatch: headers.get("if-match") })
      .then(tagged);
  return [
    endpoint({
      method: "GET",
      path: "/api/plugins",
      summary: "List the plugins",
      response: z.array(response),
    }, () => host.list()),
    endpoint(
      { method: "GET", path: "/api/plugins/{id}", summary: "Show a plugin", params, response },
      ({ params }) => tagged(host.get(params.id).status),
    ),
    endpoint({
      method: "POST",
      path: "/api/plugins/{id}/enable",
      summary: "Turn a plugin on, or try a failed one again",
      params,
      response,
    }, ({ params }) => host.get(params.id).setEnabled(true).then(tagged)),
    endpoint({
      method: "POST",
      path: "/api/plugins/{id}/disable",
      summary: "Turn a plugin off",
      params,
      response,
    }, ({ params }) => host.get(params.id).setEnabled(false).then(tagged)),
    endpoint({
      method: "POST",
      path: "/api/plugins/{id}/approve",
      summary: "Approve the permissions that an external plugin asks for",
      params,
      body: z.object({ permissions: z.array(z.string()) }),
      response,
    }, ({ params, body }) => host.get(params.id).approve(body.permissions).then(tagged)),
    endpoint({
      method: "GET",
      path: config.path,
      summary: "Show a plugin with the secrets in its config",
      scope: "admin",
      params,
      response,
    }, ({ params }) => {
      const { status, unmaskedConfig } = host.get(params.id);
      return tagged({ ...status, config: unmaskedConfig });
    }),
    endpoint(
      { ...config, method: "PATCH", summary: "Change a plugin's config by a JSON merge patch" },
      ({ params, body, request }) => configure(params.id, body, request),
    ),
    endpoint(
      { ...config, method: "PUT", summary: "Replace a plugin's config" },
      ({ params, body, request }) => configure(params.id, body, request),
    ),
  ];
}

function tagged(status: PluginStatus): Response {
  return Response.json(status, { headers: { etag: status.etag, "cache-control": "no-store" } });
}
