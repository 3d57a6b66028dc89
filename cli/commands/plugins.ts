import type { PluginStatus } from "../../core/host/status.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printList } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";
import { pluginRow } from "../switch_plugins.ts";

export const help = `Usage: blinkbus plugins [flags]

Lists the plugins and their state.

${REMOTE_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, REMOTE_FLAGS);
  if (positionals.length > 0) throw usageError("plugins takes no arguments. See --help.");
  const plugins = await new Remote(values).call<PluginStatus[]>("GET", "/api/plugins");
  printList(plugins, values.json, pluginRow);
  return 0;
}
