import * as z from "zod";
import { typeName } from "../bus/pattern.ts";
import { DEFAULT_MAX_BYTES } from "../routes/body.ts";
import { Problem, quote } from "../util/problem.ts";
import { validate } from "../util/validate.ts";
import { label } from "./protocol.ts";

/** The most characters of JSON in a plugin's schemas and routes, and in its config. */
export const MAX_DESCRIPTION_CHARACTERS = 64 << 10;
/** The most routes of an external plugin, and the most event types. */
export const MAX_DECLARATIONS = 32;

const HOST_ROUTES = ["enable", "disable", "approve", "config"];

/**
 * The keywords that the form and the API reference show. The service never evaluates a plugin's
 * schema, and drops the keywords that would make a reader do so, such as `pattern` and `$ref`.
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

const route = z.object({
  method: z.enum(["GET", "POST", "PUT", "PATCH", "DELETE"]),
  path: z.string().max(100).regex(
    /^(\w[\w.-]*|\{[a-z]\w*\})(\/(\w[\w.-]*|\{[a-z]\w*\}))*$/,
    'expected a path below the plugin\'s own, such as "items/{name}", with no "/" in front',
  ).refine((path) => !HOST_ROUTES.includes(path), "the service has a route of that name"),
  summary: label(200),
  scope: z.enum(["read", "signal", "admin"]).optional(),
  params: jsonSchema.optional(),
  query: jsonSchema.optional(),
  body: jsonSchema.optional(),
  response: jsonSchema.optional(),
  accepts: z.array(label(100)).optional(),
  produces: label(100).optional(),
  maxBytes: z.int().min(0).max(DEFAULT_MAX_BYTES).optional(),
  status: z.int().min(200).max(299).optional(),
}).refine(
  ({ method, scope }) => scope !== "read" || method === "GET",
  'only a GET can have the scope "read"',
);

const event = z.object({
  name: typeName,
  description: label(300),
  schema: jsonSchema,
  postable: z.never("an external plugin takes posts through a route").optional(),
});

const description = z.object({
  id: z.string(),
  title: label(40).min(1),
  description: label(300),
  icon: label(16).optional(),
  config: jsonSchema,
  defaults: z.record(z.string(), z.unknown()),
  routes: z.array(route).max(MAX_DECLARATIONS),
  events: z.array(event).max(MAX_DECLARATIONS),
});

/** What a plugin says of itself, with JSON Schemas in place of its zod schemas. */
export type Description = z.infer<typeof description>;

/** Validates what the plugin `id` says of itself. */
export function readDescription(id: string, said: unknown): Description {
  const read = validate(description, withinLimit("description", said));
  if (read.id !== id) {
    const fix = `Change the id to ${quote(id)}, or rename the file.`;
    throw new Problem(422, `The id ${quote(read.id)} is not the file's name. ${fix}`);
  }
  const foreign = read.events.find(({ name }) => !name.startsWith(`${id}.`));
  if (foreign) {
    throw new Problem(422, `The event type ${quote(foreign.name)} must start with "${id}.".`);
  }
  if (new Set(read.events.map(({ name }) => name)).size < read.events.length) {
    throw new Problem(422, "An event type is declared twice.");
  }
  return read;
}

/** Gives `value` back, unless it is too large to send with every status of its plugin. */
export function withinLimit(what: string, value: unknown): unknown {
  if (JSON.stringify(value ?? null).length <= MAX_DESCRIPTION_CHARACTERS) return value;
  const limit = `${MAX_DESCRIPTION_CHARACTERS} characters of JSON`;
  throw new Problem(413, `The plugin's ${what} is over the limit of ${limit}.`);
}

/** A schema that documents as `json` and lets everything pass, for the plugin to validate. */
export function documenting(json: Record<string, unknown>): z.ZodType {
  return z.unknown().meta(json);
}
