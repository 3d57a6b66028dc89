import { DesktopHelper } from "../../plugins/desktop-link/helper.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printError } from "../print.ts";
import { waitForInterrupt } from "../process_signals.ts";
import {
  CLIENT_FLAGS,
  CLIENT_HELP_WITHOUT_JSON,
  pluginPath,
  ServiceClient,
} from "../service_client.ts";

export const help = `Usage: blinkbus desktop [flags]

Runs the desktop helper, which connects your login session to a service that runs outside it. The
helper reports the focused application and the keyboard layout. On X11, it also copies the settings
of each grabbed keyboard to its virtual copy.

sudo blinkbus setup starts the helper for you. To run it yourself, set BLINKBUS_TOKEN to a token
with the scope desktop.

  --allow-commands  Let the service run launch effects, and commands marked "desktop", as you
${CLIENT_HELP_WITHOUT_JSON}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...CLIENT_FLAGS,
    "allow-commands": { type: "boolean", default: false },
  });
  if (positionals.length > 0) throw usageError("desktop takes no arguments. See --help.");
  const stop = new AbortController();
  waitForInterrupt().then(() => stop.abort());
  const helper = new DesktopHelper({
    async request(method, path, body, signal): Promise<Response> {
      // Each request looks for the service again, as it may start later or move to another port.
      const client = new ServiceClient(values, "desktopToken");
      const init = { method, body: JSON.stringify(body), signal };
      return await client.request(`${pluginPath("desktop-link")}/${path}`, init);
    },
    allowCommands: values["allow-commands"],
    log: (message) => printError(`blinkbus desktop: ${message}`),
    signal: stop.signal,
  });
  await helper.run();
  return 0;
}
