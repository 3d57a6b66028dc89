import type { Schema } from "../util/schema.ts";

/** What a token may do. `admin` may do everything; the others only their own routes. */
export type Scope = "read" | "signal" | "desktop" | "admin";

/** The client that sent a request. */
export interface Caller {
  /** The scope of the client's token. */
  scope: Scope;
  /** Aborts when the token is revoked. A streaming response must end then. */
  revoked: AbortSignal;
}

/** An HTTP route, declared once for validation, for its handler's types and for OpenAPI. */
export interface Route<Params = unknown, Query = unknown, Body = unknown, Result = unknown> {
  /** A `GET` must change nothing. */
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Such as `tallies/{name}`, below the plugin's own path; from the root if it starts with `/`. */
  readonly path: string;
  /** One line for the API reference. */
  readonly summary: string;
  /**
   * The scope that may call it besides `admin`. A `GET` defaults to `read`; other methods are for
   * `admin` only.
   */
  readonly scope?: Scope;
  /**
   * Whether anyone may call it without a token. The handler must then check a secret of its own.
   */
  readonly open?: boolean;
  /** The path parameters, such as `{name}`. */
  readonly params?: Schema<Params>;
  /** The query string. Its values arrive as strings. */
  readonly query?: Schema<Query>;
  /** A JSON body, whatever its content type. An empty body arrives as undefined. */
  readonly body?: Schema<Body>;
  /** Media types of a body that the handler reads itself; `body` then only documents its JSON. */
  readonly accepts?: readonly string[];
  /** The largest body in bytes. Defaults to 1 MiB. */
  readonly maxBytes?: number;
  /** The schema of the JSON response. */
  readonly response?: Schema<Result>;
  /** The media type of a response that is not JSON. */
  readonly produces?: string;
  /** The status of success. Defaults to 200, or to 204 when the handler returns nothing. */
  readonly status?: number;
}

/** A request that has passed its route's schemas. */
export interface RouteRequest<Params = unknown, Query = unknown, Body = unknown> {
  /** The path parameters, such as `{name}`. */
  params: Params;
  /** The query string. */
  query: Query;
  /** The JSON body, unless the route has `accepts`. */
  body: Body;
  /** The request itself, for its headers. */
  request: Request;
  /** The client. Absent if another plugin is calling, and inside a sandbox. */
  caller?: Caller;
  /** The whole body of a route with `accepts`. Throws a 413 past `maxBytes`. */
  bytes(): Promise<Uint8Array<ArrayBuffer>>;
  /** The body of a route with `accepts`, in chunks. */
  chunks(): AsyncIterable<Uint8Array<ArrayBuffer>>;
}

/** Answers a route with JSON, a `Response` or nothing, or throws a `Problem`. */
export type RouteHandler<Params = unknown, Query = unknown, Body = unknown, Result = unknown> = (
  request: RouteRequest<Params, Query, Body>,
) => Result | Response | Promise<Result | Response>;

/**
 * Declares a route. List it in the plugin's `routes`, and answer it with `ctx.serve`.
 *
 * @example
 * ```ts
 * const greet = defineRoute({
 *   method: "GET",
 *   path: "greetings/{name}",
 *   summary: "Greet someone",
 *   params: z.object({ name: z.string() }),
 * });
 * ```
 */
export function defineRoute<Params, Query, Body, Result>(
  route: Route<Params, Query, Body, Result>,
): Route<Params, Query, Body, Result> {
  return route;
}

/** The scope that may call `route` besides `admin`. */
export function scopeOf(route: Route): Scope {
  return route.scope ?? (route.method === "GET" ? "read" : "admin");
}

/** The path of a plugin's route from the root. */
export function pathOf(plugin: string, route: Route): string {
  return route.path.startsWith("/") ? route.path : `/api/plugins/${plugin}/${route.path}`;
}
