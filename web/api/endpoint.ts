import type { Caller, Route, RouteRequest } from "../../core/routes/route.ts";

/** One of the API's own routes, with its handler. */
export interface Endpoint {
  route: Route;
  handle(request: RouteRequest, caller: Caller): unknown;
}

/** Pairs a route with a handler that has its types. */
export function endpoint<Params, Query, Body, Result>(
  route: Route<Params, Query, Body, Result>,
  handle: (
    request: RouteRequest<Params, Query, Body>,
    caller: Caller,
  ) => NoInfer<Result> | Response | Promise<NoInfer<Result> | Response>,
): Endpoint {
  return { route, handle };
}
