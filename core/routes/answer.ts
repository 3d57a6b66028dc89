import { Problem } from "../util/problem.ts";
import { validate } from "../util/validate.ts";
import { decodeJson, DEFAULT_MAX_BYTES, readBytes, readChunks } from "./body.ts";
import type { Caller, Route, RouteHandler } from "./route.ts";

/** Validates `request` against `route`, calls `handler`, and turns its result into a response. */
export async function answer(
  route: Route,
  handler: RouteHandler,
  request: Request,
  params: Record<string, string>,
  caller?: Caller,
): Promise<Response> {
  const maxBytes = route.maxBytes ?? DEFAULT_MAX_BYTES;
  const result = await handler({
    params: route.params ? validate(route.params, params) : params,
    query: route.query &&
      validate(route.query, Object.fromEntries(new URL(request.url).searchParams)),
    body: route.body && !route.accepts
      ? validateBody(route.body, decodeJson(await readBytes(request, maxBytes)))
      : undefined,
    request,
    caller,
    bytes: () => readBytes(request, maxBytes),
    chunks: () => readChunks(request, maxBytes),
  });
  if (result instanceof Response) return result;
  if (result === undefined) return new Response(null, { status: route.status ?? 204 });
  return Response.json(result, { status: route.status ?? 200 });
}

function validateBody(schema: NonNullable<Route["body"]>, body: unknown): unknown {
  if (body === undefined && !schema.safeParse(body).success) {
    throw new Problem(400, { code: "body-empty", cause: "The body is empty.", fix: "Send JSON." });
  }
  return validate(schema, body);
}

/** Finds the route that matches a relative `path`, and returns it with the path parameters. */
export function findRoute(
  routes: readonly Route[],
  method: string,
  path: string,
): { route: Route; params: Record<string, string> } | undefined {
  const given = path.split("/");
  for (const route of routes) {
    const parts = route.path.split("/");
    if (route.method !== method || parts.length !== given.length) continue;
    const params: Record<string, string> = {};
    const isMatch = parts.every((part, index) => {
      if (!part.startsWith("{")) return part === given[index];
      params[part.slice(1, -1)] = decodeURIComponent(given[index]);
      return true;
    });
    if (isMatch) return { route, params };
  }
}
