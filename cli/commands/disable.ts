import { CLIENT_HELP } from "../service_client.ts";
import { switchPlugins } from "../switch_plugins.ts";

export const help = `Usage: blinkbus disable PLUGIN... [flags]

Turns plugins off. They stay off after a restart.

${CLIENT_HELP}`;

export function run(args: string[]): Promise<number> {
  return switchPlugins("disable", args);
}
