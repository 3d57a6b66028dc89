import * as z from "zod";
import type { Route, RouteRequest } from "../routes/route.ts";
import { Problem } from "../util/problem.ts";
import { type Description, documenting } from "./description.ts";
import type { Question } from "./protocol.ts";

/** Any other could carry a credential, the service's own or a proxy's. */
const REQUEST_HEADERS = ["accept", "content-type"];
/** What a browser shows without running anything. The rest is served as plain text. */
const PASSIVE_TYPE =
  /^(application\/((problem\+)?json|octet-stream)|text\/(plain|csv)|image\/(png|jpeg|gif))(;|$)/;

const reply = z.object({
  status: z.int().min(200).max(599).refine((status) => status < 300 || status >= 400),
  type: z.string().nullable(),
  base64: z.string(),
});

/** A route as the service mounts it: documented as the plugin declared it, and passed on unread. */
export function toRoute(
  { params, query, body, response, accepts = [], ...rest }: Description["routes"][number],
): Route {
  return {
    ...rest,
    accepts,
    // A plugin need not say what it answers.
    produces: rest.produces ?? (response || rest.status === 204 ? undefined : "*/*"),
    params: params && documenting(params),
    query: query && documenting(query),
    body: body && documenting(body),
    response: response && documenting(response),
  };
}

/** Has the plugin answer a request for its route number `route`. */
export async function forward(
  route: number,
  { request, params, bytes }: RouteRequest,
  ask: (question: Question) => Promise<unknown>,
): Promise<Response> {
  const { pathname, search } = new URL(request.url);
  const answered = await ask({
    ask: "answer",
    route,
    url: `http://localhost${pathname}${search}`,
    params,
    headers: [...request.headers].filter(([name]) => REQUEST_HEADERS.includes(name)),
    base64: (await bytes()).toBase64(),
  });
  try {
    const { status, type, base64 } = reply.parse(answered);
    const passive = PASSIVE_TYPE.exec(type ?? "")?.[1] ?? "text/plain";
    return new Response(base64 === "" ? null : Uint8Array.fromBase64(base64), {
      status,
      headers: {
        "content-type": passive.startsWith("text/") ? `${passive}; charset=utf-8` : passive,
        "content-security-policy": "default-src 'none'; sandbox",
        "x-content-type-options": "nosniff",
      },
    });
  } catch {
    throw new Problem(502, "The plugin's answer is a redirect or malformed, and was withheld.");
  }
}
