import * as z from "zod";
import type { PluginStatus } from "../../core/host/status.ts";
import { decodeJson } from "../../core/routes/body.ts";
import { isObject } from "../../core/util/json.ts";
import { messageOf, Problem, quote } from "../../core/util/problem.ts";
import { didYouMean } from "../../core/util/suggest.ts";
import { validate } from "../../core/util/validate.ts";
import { parseFlags, parseValue, usageError } from "../flags.ts";
import { print, printError, printJson } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, pluginPath, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus config get PLUGIN [FIELD]
       blinkbus config set PLUGIN FIELD=VALUE...
       blinkbus config export
       blinkbus config import [FILE]

VALUE is JSON or plain text. The value null restores the field's default.

export prints every plugin's config and whether it is enabled, with secrets masked. import reads an
export from FILE or standard input. It keeps the stored value of each masked secret, applies every
valid config, and reports the invalid ones.

${CLIENT_HELP}`;

const configExportSchema = z.strictObject({
  plugins: z.record(
    z.string(),
    z.strictObject({ enabled: z.boolean().optional(), config: z.looseObject({}).optional() }),
  ),
});

type ConfigExport = z.output<typeof configExportSchema>;

/** These statuses mean a refused token or no service, so every other plugin would fail too. */
const FATAL_STATUSES = [401, 403, 503];

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [verb, ...operands] } = parseFlags(args, CLIENT_FLAGS);
  // `first` is a plugin's id for `get` and `set`, and a file for `import`.
  const [first, ...rest] = operands;
  if (verb === "get" && first && rest.length <= 1) {
    const value = await getConfig(new ServiceClient(values), first, rest[0]);
    if (typeof value === "string" && !values.json) print(value);
    else printJson(value ?? null);
  } else if (verb === "set" && rest.length > 0) {
    printJson(await setConfig(new ServiceClient(values), first, rest));
  } else if (verb === "export" && !first) {
    printJson(await exportAll(new ServiceClient(values)));
  } else if (verb === "import" && rest.length === 0) {
    return await importAll(new ServiceClient(values), await readExport(first));
  } else {
    throw usageError("config takes get, set, export or import. See --help for their arguments.");
  }
  return 0;
}

/** Returns the JSON Schema of each field of a plugin's config, by the field's name. */
function fieldSchemasOf({ configSchema }: PluginStatus): Map<string, { type?: string }> {
  return new Map(Object.entries(configSchema.properties ?? {}));
}

async function getConfig(
  client: ServiceClient,
  id: string,
  field: string | undefined,
): Promise<unknown> {
  const plugin = await client.call<PluginStatus>("GET", pluginPath(id));
  if (field === undefined) return plugin.config;
  const fields = fieldSchemasOf(plugin);
  if (fields.has(field) && isObject(plugin.config)) return plugin.config[field];
  throw new Problem(404, `${id} has no field ${quote(field)}.${didYouMean(field, fields.keys())}`);
}

async function setConfig(
  client: ServiceClient,
  id: string,
  assignments: string[],
): Promise<unknown> {
  const fields = fieldSchemasOf(await client.call("GET", pluginPath(id)));
  const patch = assignments.map((assignment) => {
    const [, field, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (!field) throw usageError(`Write ${quote(assignment)} as FIELD=VALUE.`);
    // A string field is not parsed as JSON, or a password such as 1234 would become a number.
    const isText = fields.get(field)?.type === "string" && text !== "null";
    return [field, isText ? text : parseValue(text)];
  });
  const path = pluginPath(id, "config");
  const plugin = await client.call<PluginStatus>("PATCH", path, Object.fromEntries(patch));
  return plugin.config;
}

async function exportAll(client: ServiceClient): Promise<ConfigExport> {
  const plugins = await client.call<PluginStatus[]>("GET", "/api/plugins");
  const entries = plugins.map(({ id, enabled, config }) => [id, { enabled, config }]);
  return { plugins: Object.fromEntries(entries) };
}

async function readExport(file = "-"): Promise<ConfigExport> {
  try {
    const bytes = file === "-" ? new Response(Deno.stdin.readable).bytes() : Deno.readFile(file);
    return validate(configExportSchema, decodeJson(await bytes));
  } catch (error) {
    const source = file === "-" ? "standard input" : file;
    throw new Problem(422, `Cannot import ${source}: ${messageOf(error)}`);
  }
}

/** Applies each plugin's settings, and continues after a failure. Returns the exit code. */
async function importAll(client: ServiceClient, { plugins }: ConfigExport): Promise<number> {
  let exitCode = 0;
  for (const [id, { enabled, config }] of Object.entries(plugins)) {
    try {
      if (enabled === false) await client.call("POST", pluginPath(id, "disable"));
      if (config) await client.call("PUT", pluginPath(id, "config"), config);
      if (!enabled) continue;
      const { error } = await client.call<PluginStatus>("POST", pluginPath(id, "enable"));
      if (error) throw new Problem(409, error);
    } catch (error) {
      if (!(error instanceof Problem) || FATAL_STATUSES.includes(error.status)) throw error;
      printError(`blinkbus: ${id}: ${error.message}`);
      exitCode = 1;
    }
  }
  return exitCode;
}
