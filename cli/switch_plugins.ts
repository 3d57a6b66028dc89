import type { PluginStatus } from "../core/host/status.ts";
import { parseFlags, usageError } from "./flags.ts";
import { printList } from "./print.ts";
import { CLIENT_FLAGS, pluginPath, ServiceClient } from "./service_client.ts";

/** Returns the cells of a plugin's row in the table that the plugin commands print. */
export function pluginRow({ id, state, error, notice, description }: PluginStatus): string[] {
  return [id, state, error ?? notice ?? description];
}

/**
 * Enables or disables the plugins that `args` names. Returns the exit code: 1 if any of them is in
 * the state `failed`.
 */
export async function switchPlugins(verb: "enable" | "disable", args: string[]): Promise<number> {
  const { values, positionals: ids } = parseFlags(args, CLIENT_FLAGS);
  if (ids.length === 0) throw usageError(`Name a plugin to ${verb}. See blinkbus plugins.`);
  const client = new ServiceClient(values);
  // A misspelt id must fail the command before anything changes. The first id needs no check,
  // because its own request is the first change.
  for (const id of ids.slice(1)) await client.call("GET", pluginPath(id));
  const plugins: PluginStatus[] = [];
  for (const id of ids) plugins.push(await client.call("POST", pluginPath(id, verb)));
  printList(plugins, values.json, pluginRow);
  return plugins.some(({ state }) => state === "failed") ? 1 : 0;
}
