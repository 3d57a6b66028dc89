import * as z from "zod";
import { inputSchemaOf } from "../../host/config.ts";
import type { Plugin } from "../../host/plugin.ts";

/** Imports a plugin from its text. */
export async function importPlugin(file: string, source: string): Promise<Plugin> {
  const type = file.endsWith(".ts") ? "application/typescript" : "text/javascript";
  // Deno lets a program's static imports read any file. Below an import that it cannot foresee,
  // such as this one, each of them needs permission.
  const { default: plugin } = await import(URL.createObjectURL(new Blob([source], { type })));
  if (typeof plugin?.start !== "function") {
    throw new Error(`${file} must have "export default definePlugin({ … })", with a start().`);
  }
  if (!(plugin.config instanceof z.ZodObject)) {
    throw new Error(`The config in ${file} must be a schema such as z.strictObject({}).`);
  }
  return plugin;
}

/** `plugin` as JSON, for the service to check and to show. */
export function describe(plugin: Plugin): unknown {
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
      params: toJson(route.params, "input"),
      query: toJson(route.query, "input"),
      body: toJson(route.body, "input"),
      response: toJson(route.response, "output"),
    })),
    events: events.map(({ name, description, schema, postable }) => ({
      name,
      description,
      schema: toJson(schema, "output"),
      postable: postable && true,
    })),
  };
}

/** Field by field, so that one that the user must fill in does not hide the others' defaults. */
function defaultsOf({ shape }: z.ZodObject): Record<string, unknown> {
  const fields = Object.entries(shape);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, z.safeParse(field, undefined).data]),
  );
}

function toJson(schema: z.ZodType | undefined, io: "input" | "output"): unknown {
  return schema && z.toJSONSchema(schema, { io, unrepresentable: "any" });
}
