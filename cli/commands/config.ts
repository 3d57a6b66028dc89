import * as z from "zod";
import type { PluginStatus } from "../../core/host/status.ts";
import { decodeJson } from "../../core/routes/body.ts";
import { isObject } from "../../core/util/json.ts";
import { messageOf, Problem, quote } from "../../core/util/problem.ts";
import { didYouMean } from "../../core/util/suggest.ts";
import { validate } from "../../core/util/validate.ts";
import { parseFlags, parseValue, usageError } from "../flags.ts";
import { print, printError, printJson } from "../print.ts";
import { pluginPath, Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus config get PLUGIN [FIELD]
       blinkbus config set PLUGIN FIELD=VALUE...
       blinkbus config export
       blinkbus config import [FILE]

A value is JSON, or else plain text; null restores the default. export prints every plugin's
enabled flag and config, with secrets masked. import reads that from a file or standard input,
keeps the secrets that are set, applies every plugin that is valid, and reports the others.

${REMOTE_HELP}`;

const exported = z.strictObject({
  plugins: z.record(
    z.string(),
    z.strictObject({ enabled: z.boolean().optional(), config: z.looseObject({}).optional() }),
  ),
});

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [verb, ...operands] } = parseFlags(args, REMOTE_FLAGS);
  const [first, ...rest] = operands;
  if (verb === "get" && first && rest.length <= 1) {
    const value = await get(new Remote(values), first, rest[0]);
    if (typeof value === "string" && !values.json) print(value);
    else printJson(value ?? null);
  } else if (verb === "set" && rest.length > 0) {
    printJson(await set(new Remote(values), first, rest));
  } else if (verb === "export" && !first) {
    const plugins = await new Remote(values).call<PluginStatus[]>("GET", "/api/plugins");
    const entries = plugins.map(({ id, enabled, config }) => [id, { enabled, config }]);
    printJson({ plugins: Object.fromEntries(entries) });
  } else if (verb === "import" && rest.length === 0) {
    return await importAll(new Remote(values), await readExport(first));
  } else {
    throw usageError("config takes get, set, export or import, as blinkbus config --help shows.");
  }
  return 0;
}

/** The JSON Schema of each of a plugin's fields. */
function fieldsOf({ configSchema }: PluginStatus): Map<string, { type?: string }> {
  return new Map(Object.entries(configSchema.properties ?? {}));
}

async function get(remote: Remote, id: string, field: string | undefined): Promise<unknown> {
  const plugin = await remote.call<PluginStatus>("GET", pluginPath(id));
  if (field === undefined) return plugin.config;
  const fields = fieldsOf(plugin);
  if (fields.has(field) && isObject(plugin.config)) return plugin.config[field];
  throw new Problem(404, `${id} has no field ${quote(field)}.${didYouMean(field, fields.keys())}`);
}

async function set(remote: Remote, id: string, assignments: string[]): Promise<unknown> {
  const fields = fieldsOf(await remote.call("GET", pluginPath(id)));
  const patch = assignments.map((assignment) => {
    const [, field, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (!field) throw usageError(`Write ${quote(assignment)} as FIELD=VALUE.`);
    // A password of digits stays text.
    const isText = fields.get(field)?.type === "string" && text !== "null";
    return [field, isText ? text : parseValue(text)];
  });
  const path = pluginPath(id, "config");
  return (await remote.call<PluginStatus>("PATCH", path, Object.fromEntries(patch))).config;
}

async function readExport(file = "-"): Promise<z.output<typeof exported>> {
  try {
    const bytes = file === "-" ? new Response(Deno.stdin.readable).bytes() : Deno.readFile(file);
    return validate(exported, decodeJson(await bytes));
  } catch (error) {
    const source = file === "-" ? "standard input" : file;
    throw new Problem(
      422,
      `Cannot import ${source}: ${messageOf(error).replace("The body", "it")}`,
    );
  }
}

async function importAll(remote: Remote, { plugins }: z.output<typeof exported>): Promise<number> {
  let exitCode = 0;
  for (const [id, { enabled, config }] of Object.entries(plugins)) {
    try {
      if (enabled === false) await remote.call("POST", pluginPath(id, "disable"));
      if (config) await remote.call("PUT", pluginPath(id, "config"), config);
      if (!enabled) continue;
      const { error } = await remote.call<PluginStatus>("POST", pluginPath(id, "enable"));
      if (error) throw new Problem(409, error);
    } catch (error) {
      if (!(error instanceof Problem) || [401, 403, 503].includes(error.status)) throw error;
      printError(`blinkbus: ${id}: ${error.message}`);
      exitCode = 1;
    }
  }
  return exitCode;
}
