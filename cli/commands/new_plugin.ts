import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Core } from "../../core/core.ts";
import { idOf, listPlugins, takenIds } from "../../core/external/files.ts";
import { messageOf, Problem, quote } from "../../core/util/problem.ts";
import { PLUGINS } from "../../plugins/mod.ts";
import { resolveDataDir } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, shellWord } from "../print.ts";
import { configText, IS_SELF_CONTAINED, pluginText, testText } from "../scaffold.ts";

export const help = `Usage: blinkbus new-plugin NAME [flags]

Writes the plugin NAME.ts and its test into the plugins folder, where a running service finds it.

  --data-dir DIR     The service's data directory (~/.local/share/blinkbus)
  --plugins-dir DIR  The folder to write to (plugins in the data directory)
  --json             Print the paths as JSON`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    "data-dir": { type: "string" },
    "plugins-dir": { type: "string" },
    "json": { type: "boolean", default: false },
  });
  if (positionals.length !== 1) throw usageError("new-plugin takes one NAME. See --help.");
  const [id] = positionals;
  await checkName(id);
  const folder = resolve(
    values["plugins-dir"] || join(resolveDataDir(values["data-dir"]), "plugins"),
  );
  const [plugin, test, config] = [`${id}.ts`, `${id}_test.js`, "deno.json"]
    .map((name) => join(folder, name));
  try {
    // This may create the data directory, which is for its owner alone.
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (existsSync(test) || listPlugins(folder).some((name) => idOf(name) === id)) {
      throw new Error("it has one of that name already. Choose another name");
    }
    if (!existsSync(config)) Deno.writeTextFileSync(config, configText());
    Deno.writeTextFileSync(test, testText(id));
    Deno.writeTextFileSync(plugin, pluginText(id));
  } catch (error) {
    throw new Problem(409, `Cannot add a plugin to ${folder}: ${messageOf(error)}.`);
  }
  print(
    values.json ? JSON.stringify({ id, plugin, test }) : [
      `Wrote ${plugin} and its test.`,
      "  Turn it on  on the dashboard, where it asks for your approval",
      `  Try it      blinkbus emit user.${id}`,
      `  Test it     cd ${shellWord(folder)} && ${
        IS_SELF_CONTAINED ? shellWord(Deno.execPath()) : "deno"
      } test -A`,
    ].join("\n"),
  );
  return 0;
}

async function checkName(id: string): Promise<void> {
  if (idOf(id) !== id) {
    throw usageError(
      `${quote(id)} is not up to 40 characters of lowercase words joined by hyphens. ` +
        `Try ${quote(idOf(id))}.`,
    );
  }
  await using core = new Core();
  for (const plugin of PLUGINS) await core.host.add(plugin);
  if (takenIds(core).has(id)) {
    throw usageError(`The id ${quote(id)} is taken. Choose another name.`);
  }
}
