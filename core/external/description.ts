/**
 * Validates a plugin's description: the id, title, config schema, routes and events that its
 * sandbox reports as JSON after loading the file.
 *
 * @module
 */

import * as z from "zod";
import { typeName } from "../bus/pattern.ts";
import { DEFAULT_MAX_BYTES } from "../routes/body.ts";
import { Problem, quote } from "../util/problem.ts";
import { validate } from "../util/validate.ts";
import { singleLine } from "./protocol.ts";

/** The maximum length, as JSON, of a plugin's description. A plugin's config has the same limit. */
export const MAX_DESCRIPTION_CHARACTERS = 64 << 10;
/** The maximum number of routes that a plugin may declare. Event types have the same limit. */
export const MAX_DECLARATIONS = 32;

/** The service itself serves these paths below `/api/plugins/<id>/`. */
const RESERVED_PATHS = ["enable", "disable", "approve", "config"];

/**
 * Keeps only the JSON Schema keywords that the settings form and the API reference display. The
 * service never evaluates a plugin's schema. Keywords such as `pattern` and `$ref` are dropped so
 * that clients do not evaluate them either.
 */
const jsonSchema: z.ZodType<Record<string, unknown>> = z.lazy(() =>
  z.object({
    type: z.union([z.string(), z.array(z.string())]),
    title: z.string(),
    description: z.string(),
    format: z.string(),
    default: z.unknown(),
    const: z.unknown(),
    enum: z.array(z.json()),
    minimum: z.number(),
    maximum: z.number(),
    maxItems: z.number(),
    secret: z.union([z.boolean(), z.literal("url")]),
    form: z.boolean(),
    section: z.string(),
    when: z.record(z.string(), z.array(z.json())),
    required: z.array(z.string()),
    properties: z.record(z.string().min(1), jsonSchema),
    additionalProperties: z.union([z.boolean(), jsonSchema]),
    items: z.union([z.boolean().transform(() => ({})), jsonSchema]),
    prefixItems: z.array(jsonSchema),
    allOf: z.array(jsonSchema),
    anyOf: z.array(jsonSchema),
    oneOf: z.array(jsonSchema),
  }).partial()
);

const routeSchema = z.object({
  method: z.enum(["GET", "POST", "PUT", "PATCH", "DELETE"]),
  path: z.string().max(100).regex(
    // Each segment is either a word, such as `items`, or a parameter, such as `{name}`.
    /^(\w[\w.-]*|\{[a-z]\w*\})(\/(\w[\w.-]*|\{[a-z]\w*\}))*$/,
    'expected a path below the plugin\'s own, such as "items/{name}", with no "/" in front',
  ).refine((path) => !RESERVED_PATHS.includes(path), "the service has a route of that name"),
  summary: singleLine(200),
  scope: z.enum(["read", "signal", "admin"]).optional(),
  params: jsonSchema.optional(),
  query: jsonSchema.optional(),
  body: jsonSchema.optional(),
  response: jsonSchema.optional(),
  accepts: z.array(singleLine(100)).optional(),
  produces: singleLine(100).optional(),
  maxBytes: z.int().min(0).max(DEFAULT_MAX_BYTES).optional(),
  status: z.int().min(200).max(299).optional(),
}).refine(
  ({ method, scope }) => scope !== "read" || method === "GET",
  'only a GET can have the scope "read"',
);

const eventSchema = z.object({
  name: typeName,
  description: singleLine(300),
  schema: jsonSchema,
  // A postable event type is one that clients may emit with `POST /api/events`.
  postable: z.never("an external plugin takes posts through a route").optional(),
});

const descriptionSchema = z.object({
  id: z.string(),
  title: singleLine(40).min(1),
  description: singleLine(300),
  icon: singleLine(16).optional(),
  config: jsonSchema,
  defaults: z.record(z.string(), z.unknown()),
  routes: z.array(routeSchema).max(MAX_DECLARATIONS),
  events: z.array(eventSchema).max(MAX_DECLARATIONS),
});

/** A plugin's definition as JSON, with JSON Schemas in place of its zod schemas. */
export type PluginDescription = z.infer<typeof descriptionSchema>;

/**
 * Validates the description that a plugin has reported. `id` is the id derived from its file name.
 */
export function parseDescription(id: string, json: unknown): PluginDescription {
  requireWithinSizeLimit("description", json);
  const description = validate(descriptionSchema, json);
  if (description.id !== id) {
    throw new Problem(422, {
      code: "plugin-id-mismatch",
      cause: `The id ${quote(description.id)} is not the file's name.`,
      fix: `Change the id to ${quote(id)}, or rename the file.`,
    });
  }
  const eventTypes = description.events.map(({ name }) => name);
  const foreignType = eventTypes.find((type) => !type.startsWith(`${id}.`));
  if (foreignType !== undefined) {
    throw new Problem(422, `The event type ${quote(foreignType)} must start with "${id}.".`);
  }
  if (new Set(eventTypes).size < eventTypes.length) {
    throw new Problem(422, "An event type is declared twice.");
  }
  return description;
}

/** Throws a 413 if `value` is too large to be sent with every status of its plugin. */
export function requireWithinSizeLimit(part: "description" | "config", value: unknown): void {
  if (JSON.stringify(value ?? null).length <= MAX_DESCRIPTION_CHARACTERS) return;
  const limit = `${MAX_DESCRIPTION_CHARACTERS} characters of JSON`;
  throw new Problem(413, {
    code: `plugin-${part}-too-large`,
    cause: `The plugin's ${part} is over the limit of ${limit}.`,
    fix: "Make it smaller.",
  });
}

/** Returns a zod schema that accepts any value, and that appears as `json` in the API reference. */
export function documentationSchema(json: Record<string, unknown>): z.ZodType {
  return z.unknown().meta(json);
}
