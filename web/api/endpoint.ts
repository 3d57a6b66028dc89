import type { Caller, Route, RouteRequest } from "../../core/routes/route.ts";

/** A route that belongs to the service and not to a plugin, together with its handler. */
export interface Endpoint {
  route: Route;
  handle(request: RouteRequest, caller: Caller): unknown;
}

/** Pairs a route with its handler, and infers the handler's types from the route's schemas. */
export function endpoint<Params, Query, Body, Result>(
  route: Route<Params, Query, Body, Result>,
  handle: (
    request: RouteRequest<Params, Query, Body>,
    caller: Caller,
  ) => NoInfer<Result> | Response | Promise<NoInfer<Result> | Response>,
): Endpoint {
  return { route, handle };
}
