import type { PluginStatus } from "../core/host/status.ts";
import { parseFlags, usageError } from "./flags.ts";
import { printList } from "./print.ts";
import { pluginPath, Remote, REMOTE_FLAGS } from "./remote.ts";

/** A plugin as a row of a table. */
export function pluginRow({ id, state, error, notice, description }: PluginStatus): string[] {
  return [id, state, error ?? notice ?? description];
}

/** Enables or disables the plugins that `args` names. Exits with 1 if one of them has failed. */
export async function switchPlugins(verb: "enable" | "disable", args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, REMOTE_FLAGS);
  if (positionals.length === 0) throw usageError(`Name a plugin to ${verb}. See blinkbus plugins.`);
  const remote = new Remote(values);
  // A misspelt id must fail the command before it has changed anything.
  for (const id of positionals.slice(1)) await remote.call("GET", pluginPath(id));
  const plugins: PluginStatus[] = [];
  for (const id of positionals) plugins.push(await remote.call("POST", pluginPath(id, verb)));
  printList(plugins, values.json, pluginRow);
  return plugins.some(({ state }) => state === "failed") ? 1 : 0;
}
