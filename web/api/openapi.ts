import * as z from "zod";
import type { EventType } from "../../core/bus/event.ts";
import { type Route, scopeOf } from "../../core/routes/route.ts";
import { VERSION } from "../../core/version.ts";

/** A route together with its place in the API. */
export interface MountedRoute {
  /** The full path, such as `/api/plugins/notifier/signals`. */
  path: string;
  /** The heading under which the API reference lists the route. */
  tag: string;
  route: Route;
  /** Whether the route can be called without a token. */
  open?: boolean;
}

type Json = Record<string, unknown>;

const problemSchema = z.looseObject({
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

/** Generates the OpenAPI 3.1 document from the same schemas that validate requests. */
export function openApi(routes: readonly MountedRoute[], events: readonly EventType[]): Json {
  const paths: Record<string, Json> = {};
  for (const mounted of routes) {
    paths[mounted.path] ??= {};
    paths[mounted.path][mounted.route.method.toLowerCase()] = operationOf(mounted);
  }
  return {
    openapi: "3.1.0",
    info: { title: "blinkbus", version: VERSION },
    // This URL is relative to the document, so it is correct for any host, port and scheme.
    servers: [{ url: "/" }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: { Problem: toJsonSchema(problemSchema, "output") },
    },
    "x-events": events.map(({ name, description, schema, postable }) => ({
      name,
      description,
      postable: postable !== undefined,
      payload: toJsonSchema(schema, "output"),
    })),
  };
}

function operationOf({ path, tag, route, open }: MountedRoute): Json {
  return {
    // For example, `GET /api/lights/covered` gets the id `get_lights_covered`.
    operationId: route.method.toLowerCase() + path.replace(/^\/api/, "").replace(/\W+/g, "_"),
    summary: route.summary,
    tags: [tag],
    security: open ? [] : [{ token: [scopeOf(route)] }],
    parameters: parametersOf(path, route),
    requestBody: requestBodyOf(route),
    responses: {
      ...successResponsesOf(route),
      default: {
        description: "Failure",
        content: {
          "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } },
        },
      },
    },
  };
}

function parametersOf(path: string, { params, query }: Route): Json[] {
  const { properties: pathSchemas = {} } = toJsonSchema(params ?? z.object(), "input");
  const inPath = path.matchAll(/\{(\w+)\}/g).map(([, name]) => {
    return { name, in: "path", required: true, schema: pathSchemas[name] ?? { type: "string" } };
  });
  const { properties: querySchemas = {}, required = [] } = toJsonSchema(
    query ?? z.object(),
    "input",
  );
  const inQuery = Object.entries(querySchemas).map(([name, schema]) => {
    return { name, in: "query", required: required.includes(name), schema };
  });
  return [...inPath, ...inQuery];
}

function requestBodyOf({ accepts = [], body }: Route): Json | undefined {
  if (!body && accepts.length === 0) return undefined;
  return {
    // The body is optional only if its schema accepts `undefined`.
    required: !body?.safeParse(undefined).success,
    content: contentOf(accepts, body, "input"),
  };
}

function successResponsesOf({ status, produces, response }: Route): Json {
  const empty = { description: "Success", content: {} };
  if (!produces && !response) return { [status ?? 204]: empty };
  const types = produces?.split(/,\s*/) ?? [];
  const responses: Json = {
    [status ?? 200]: { ...empty, content: contentOf(types, response, "output") },
  };
  // A route that may return any content type may also return no content.
  if (produces === "*/*" && !status) responses[204] = empty;
  return responses;
}

/** Describes a body that has one of the media `types`, or that is JSON matching `schema`. */
function contentOf(
  types: readonly string[],
  schema: z.ZodType | undefined,
  io: "input" | "output",
): Json {
  const byMediaType: Json = Object.fromEntries(types.map((type) => [type, {}]));
  if (schema) byMediaType["application/json"] = { schema: toJsonSchema(schema, io) };
  return byMediaType;
}

function toJsonSchema(schema: z.ZodType, io: "input" | "output"): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io, unrepresentable: "any" });
  return rest;
}
