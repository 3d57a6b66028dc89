/**
 * Forwards HTTP requests to the routes of a sandboxed plugin, and makes its responses safe.
 *
 * @module
 */

import * as z from "zod";
import type { Route, RouteRequest } from "../routes/route.ts";
import { Problem } from "../util/problem.ts";
import { documentationSchema, type PluginDescription } from "./description.ts";
import type { Question } from "./protocol.ts";

/**
 * Only these request headers reach the plugin. Any other header could carry a credential for the
 * service or for a proxy.
 */
const FORWARDED_HEADERS = ["accept", "content-type"];
/** Content types that a browser shows without running code. Others are served as plain text. */
const SAFE_CONTENT_TYPE =
  /^(application\/((problem\+)?json|octet-stream)|text\/(plain|csv)|image\/(png|jpeg|gif))(;|$)/;

const isNotRedirect = (status: number): boolean => status < 300 || status >= 400;

const responseSchema = z.object({
  status: z.int().min(200).max(599).refine(isNotRedirect),
  type: z.string().nullable(),
  base64: z.string(),
});

/**
 * Creates the route that the service mounts for a route of the plugin. Its schemas only document
 * the route. The service forwards each request unparsed, and the plugin validates it.
 */
export function toProxyRoute(
  { params, query, body, response, accepts = [], ...rest }: PluginDescription["routes"][number],
): Route {
  // A route that does not declare its response may return any content type.
  const declaresResponse = response !== undefined || rest.status === 204;
  return {
    ...rest,
    accepts,
    produces: rest.produces ?? (declaresResponse ? undefined : "*/*"),
    params: params && documentationSchema(params),
    query: query && documentationSchema(query),
    body: body && documentationSchema(body),
    response: response && documentationSchema(response),
  };
}

/** Sends a request to the plugin's route at `routeIndex`, and returns the plugin's response. */
export async function forwardRequest(
  routeIndex: number,
  { request, params, bytes }: RouteRequest,
  ask: (question: Question) => Promise<unknown>,
): Promise<Response> {
  const { pathname, search } = new URL(request.url);
  const reply = await ask({
    ask: "answer",
    route: routeIndex,
    url: `http://localhost${pathname}${search}`,
    params,
    headers: [...request.headers].filter(([name]) => FORWARDED_HEADERS.includes(name)),
    base64: (await bytes()).toBase64(),
  });
  try {
    return toSafeResponse(responseSchema.parse(reply));
  } catch {
    throw new Problem(502, {
      code: "plugin-response-invalid",
      cause: "The plugin's response was blocked, because it is a redirect or is malformed.",
    });
  }
}

function toSafeResponse({ status, type, base64 }: z.infer<typeof responseSchema>): Response {
  const safeType = SAFE_CONTENT_TYPE.exec(type ?? "")?.[1] ?? "text/plain";
  return new Response(base64 === "" ? null : Uint8Array.fromBase64(base64), {
    status,
    headers: {
      "content-type": safeType.startsWith("text/") ? `${safeType}; charset=utf-8` : safeType,
      "content-security-policy": "default-src 'none'; sandbox",
      "x-content-type-options": "nosniff",
    },
  });
}
