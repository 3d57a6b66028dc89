import { Helper } from "../../plugins/desktop-link/helper.ts";
import { parseFlags, usageError } from "../flags.ts";
import { interrupted } from "../interrupted.ts";
import { printError } from "../print.ts";
import { pluginPath, Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus desktop [flags]

Runs in your login, for a service that cannot see it. It tells the service which application has
the focus and which layout is on, and keeps an X server's settings for grabbed keyboards. sudo
blinkbus setup starts it for you; otherwise give it a token of the scope desktop in BLINKBUS_TOKEN.

  --allow-commands  Run the launches, and the commands marked "desktop", that the service asks for
${REMOTE_HELP.replace(/.*\n/, "")}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...REMOTE_FLAGS,
    "allow-commands": { type: "boolean", default: false },
  });
  if (positionals.length > 0) throw usageError("desktop takes no arguments. See --help.");
  const stop = new AbortController();
  interrupted().then(() => stop.abort());
  await new Helper({
    // The service may start later, or come back on another port.
    request: async (method, path, body, signal) =>
      await new Remote(values, "desktopToken")
        .send(`${pluginPath("desktop-link")}/${path}`, {
          method,
          body: JSON.stringify(body),
          signal,
        }),
    allowCommands: values["allow-commands"],
    log: (message) => printError(`blinkbus desktop: ${message}`),
    signal: stop.signal,
  }).run();
  return 0;
}
