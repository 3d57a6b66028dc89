import * as z from "zod";
import { inputSchemaOf } from "../../host/config.ts";
import type { Plugin } from "../../host/plugin.ts";

/** Imports a plugin from its source, and checks the shape of its default export. */
export async function importPlugin(file: string, source: string): Promise<Plugin> {
  const type = file.endsWith(".ts") ? "application/typescript" : "text/javascript";
  // Deno lets a program's static imports read any file. This import is computed at run time, so
  // every import inside the plugin needs permission.
  const { default: plugin } = await import(URL.createObjectURL(new Blob([source], { type })));
  if (typeof plugin?.start !== "function") {
    throw new Error(`${file} must have "export default definePlugin({ … })", with a start().`);
  }
  if (!(plugin.config instanceof z.ZodObject)) {
    throw new Error(`The config in ${file} must be a schema such as z.strictObject({}).`);
  }
  return plugin;
}

/** Returns the plugin's definition as JSON, which the service validates and displays. */
export function describePlugin(plugin: Plugin): unknown {
  const { id, title, description, icon, config, routes = [], events = [] } = plugin;
  return {
    id,
    title,
    description,
    icon,
    config: inputSchemaOf(config),
    defaults: defaultsOf(config as z.ZodObject),
    routes: routes.map((route) => ({
      ...route,
      params: toJsonSchema(route.params, "input"),
      query: toJsonSchema(route.query, "input"),
      body: toJsonSchema(route.body, "input"),
      response: toJsonSchema(route.response, "output"),
    })),
    events: events.map(({ name, description, schema, postable }) => ({
      name,
      description,
      schema: toJsonSchema(schema, "output"),
      // `postable` may be a zod schema, which cannot be sent as JSON.
      postable: postable && true,
    })),
  };
}

/**
 * Returns each config field's default. The fields are parsed separately, because parsing an empty
 * config would fail if any field is required.
 */
function defaultsOf({ shape }: z.ZodObject): Record<string, unknown> {
  const fields = Object.entries(shape);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, z.safeParse(field, undefined).data]),
  );
}

function toJsonSchema(schema: z.ZodType | undefined, io: "input" | "output"): unknown {
  return schema && z.toJSONSchema(schema, { io, unrepresentable: "any" });
}
