import * as z from "zod";
import type { EventType } from "../../core/bus/event.ts";
import { type Route, scopeOf } from "../../core/routes/route.ts";
import { VERSION } from "../../core/version.ts";

/** A route as it is mounted. */
export interface Mounted {
  path: string;
  /** The heading under which the reference lists it. */
  tag: string;
  route: Route;
  /** Whether it needs no token. */
  open?: boolean;
}

type Json = Record<string, unknown>;

const problem = z.looseObject({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string().describe("The cause and the fix, as one message."),
  code: z.string().describe("A stable name for this kind of error, such as plugin-off."),
  cause: z.string(),
  fix: z.string().optional(),
  commands: z.array(z.string()).optional().describe("Shell commands that carry out the fix."),
  errors: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
});

/** The OpenAPI 3.1 document, made from the schemas that validate requests. */
export function openApi(routes: readonly Mounted[], events: readonly EventType[]): Json {
  const paths: Record<string, Json> = {};
  for (const mounted of routes) {
    (paths[mounted.path] ??= {})[mounted.route.method.toLowerCase()] = operation(mounted);
  }
  return {
    openapi: "3.1.0",
    info: { title: "blinkbus", version: VERSION },
    // Relative to the document, so that it holds for any host, port and scheme.
    servers: [{ url: "/" }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: { Problem: jsonSchema(problem, "output") },
    },
    "x-events": events.map(({ name, description, schema, postable }) => ({
      name,
      description,
      postable: postable !== undefined,
      payload: jsonSchema(schema, "output"),
    })),
  };
}

function operation({ path, tag, route, open }: Mounted): Json {
  return {
    operationId: route.method.toLowerCase() + path.replace(/^\/api/, "").replace(/\W+/g, "_"),
    summary: route.summary,
    tags: [tag],
    security: open ? [] : [{ token: [scopeOf(route)] }],
    parameters: parameters(path, route),
    requestBody: requestBody(route),
    responses: {
      ...successes(route),
      default: {
        description: "Failure",
        content: {
          "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } },
        },
      },
    },
  };
}

function parameters(path: string, { params, query }: Route): Json[] {
  const { properties: parts = {} } = jsonSchema(params ?? z.object(), "input");
  const { properties = {}, required = [] } = jsonSchema(query ?? z.object(), "input");
  return [
    ...path.matchAll(/\{(\w+)\}/g).map(([, name]) => {
      return { name, in: "path", required: true, schema: parts[name] ?? { type: "string" } };
    }),
    ...Object.entries(properties)
      .map(([name, schema]) => ({ name, in: "query", required: required.includes(name), schema })),
  ];
}

function requestBody({ accepts = [], body }: Route): Json | undefined {
  if (!body && accepts.length === 0) return undefined;
  return {
    required: !body?.safeParse(undefined).success,
    content: content(accepts, body, "input"),
  };
}

/** A route that declares no answer has none. One that may give anything may also give nothing. */
function successes({ status, produces, response }: Route): Json {
  const empty = { description: "Success", content: {} };
  if (!produces && !response) return { [status ?? 204]: empty };
  const types = produces?.split(/,\s*/) ?? [];
  return {
    [status ?? 200]: { ...empty, content: content(types, response, "output") },
    ...produces === "*/*" && !status && { 204: empty },
  };
}

function content(
  types: readonly string[],
  json: z.ZodType | undefined,
  io: "input" | "output",
): Json {
  return {
    ...Object.fromEntries(types.map((type) => [type, {}])),
    ...json && { "application/json": { schema: jsonSchema(json, io) } },
  };
}

function jsonSchema(schema: z.ZodType, io: "input" | "output"): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io, unrepresentable: "any" });
  return rest;
}
