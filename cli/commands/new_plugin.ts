import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Core } from "../../core/core.ts";
import { listPluginFiles, pluginIdOfFile, takenIds } from "../../core/external/files.ts";
import { messageOf, Problem, quote } from "../../core/util/problem.ts";
import { PLUGINS } from "../../plugins/mod.ts";
import { resolveDataDir } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, shellQuote } from "../print.ts";
import { denoJsonTemplate, IS_SELF_CONTAINED, pluginTemplate, testTemplate } from "../scaffold.ts";

export const help = `Usage: blinkbus new-plugin NAME [flags]

Writes the plugin NAME.ts and its test into the plugins folder, where a running service finds it.

  --data-dir DIR     The service's data directory (default: ~/.local/share/blinkbus)
  --plugins-dir DIR  The folder to write to (default: plugins in the data directory)
  --json             Print the paths as JSON`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    "data-dir": { type: "string" },
    "plugins-dir": { type: "string" },
    "json": { type: "boolean", default: false },
  });
  if (positionals.length !== 1) throw usageError("new-plugin takes one NAME. See --help.");
  const [id] = positionals;
  await validateId(id);
  const folder = resolve(
    values["plugins-dir"] || join(resolveDataDir(values["data-dir"]), "plugins"),
  );
  const pluginPath = join(folder, `${id}.ts`);
  const testPath = join(folder, `${id}_test.js`);
  const denoJsonPath = join(folder, "deno.json");
  try {
    // This may create the data directory, which only its owner may access.
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (
      existsSync(testPath) || listPluginFiles(folder).some((name) => pluginIdOfFile(name) === id)
    ) {
      throw new Error("a plugin with that name already exists. Choose another name");
    }
    if (!existsSync(denoJsonPath)) Deno.writeTextFileSync(denoJsonPath, denoJsonTemplate());
    Deno.writeTextFileSync(testPath, testTemplate(id));
    Deno.writeTextFileSync(pluginPath, pluginTemplate(id));
  } catch (error) {
    throw new Problem(409, `Cannot add a plugin to ${folder}: ${messageOf(error)}.`);
  }
  if (values.json) {
    print(JSON.stringify({ id, plugin: pluginPath, test: testPath }));
    return 0;
  }
  const deno = IS_SELF_CONTAINED ? shellQuote(Deno.execPath()) : "deno";
  print(`Wrote ${pluginPath} and its test.
  Turn it on  in the dashboard, which asks you to approve its permissions
  Try it      blinkbus emit user.${id}
  Test it     cd ${shellQuote(folder)} && ${deno} test -A`);
  return 0;
}

/** Throws unless `id` is well formed and is not reserved by blinkbus or a built-in plugin. */
async function validateId(id: string): Promise<void> {
  if (pluginIdOfFile(id) !== id) {
    throw usageError(
      `${quote(id)} is not a valid name. Use lowercase words joined by hyphens, with at most 40 ` +
        `characters. Try ${quote(pluginIdOfFile(id))}.`,
    );
  }
  await using core = new Core();
  for (const plugin of PLUGINS) await core.host.add(plugin);
  if (takenIds(core).has(id)) {
    throw usageError(`The id ${quote(id)} is taken. Choose another name.`);
  }
}
