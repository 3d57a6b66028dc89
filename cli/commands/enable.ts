import { CLIENT_HELP } from "../service_client.ts";
import { switchPlugins } from "../switch_plugins.ts";

export const help = `Usage: blinkbus enable PLUGIN... [flags]

Turns plugins on. They stay on after a restart.

${CLIENT_HELP}`;

export function run(args: string[]): Promise<number> {
  return switchPlugins("enable", args);
}
