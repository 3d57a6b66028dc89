import type { PluginStatus } from "../../core/host/status.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printList } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, ServiceClient } from "../service_client.ts";
import { pluginRow } from "../switch_plugins.ts";

export const help = `Usage: blinkbus plugins [flags]

Lists the plugins and their state.

${CLIENT_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, CLIENT_FLAGS);
  if (positionals.length > 0) throw usageError("plugins takes no arguments. See --help.");
  const plugins = await new ServiceClient(values).call<PluginStatus[]>("GET", "/api/plugins");
  printList(plugins, values.json, pluginRow);
  return 0;
}
