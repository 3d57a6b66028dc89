import { resolve } from "node:path";
import { messageOf, quote } from "../../core/util/problem.ts";
import { isLoopback } from "../../web/api/site_check.ts";
import { DEFAULT_DATA_DIR_HELP, resolveDataDir } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printLines, type Span } from "../print.ts";
import { ignoreFileSizeSignal, waitForConsoleClose, waitForInterrupt } from "../process_signals.ts";
import { type Service, type ServiceSettings, startService } from "../service.ts";

export const help: string = `Usage: blinkbus start [flags]

Runs the service until it is interrupted.

  --port PORT          The port to listen on, or 0 for any free port (default: 8420)
  --host ADDRESS       The address to listen on (default: 127.0.0.1)
  --data-dir DIR       The directory for the store and the token (default: ${DEFAULT_DATA_DIR_HELP})
  --plugins-dir DIR    The folder of your own plugins (default: plugins in the data directory)
  --no-auth            Require no token. Allowed only on a loopback address
  --allow-commands     Let bindings run commands
  --realtime           Handle keys at real-time priority, as the system service does
  --allowed-host NAME  Also accept requests for this host name. Can be repeated
  --tls-cert FILE      Serve HTTPS with this PEM certificate
  --tls-key FILE       The PEM private key of that certificate`;

const MAX_PORT = 65535;

/** Runs the service until the process is asked to end. */
export async function run(args: string[]): Promise<number> {
  const settings = parseSettings(args);
  const stopRequested = Promise.race([waitForInterrupt(), waitForConsoleClose()]);
  using _signalHandler = ignoreFileSizeSignal();
  await using service = await startService(settings);

  // An uncaught error in a plugin must not end the service, because the lights would then not
  // return to their normal state.
  const logUncaught = (event: Event, error: unknown): void => {
    event.preventDefault();
    const cause = error instanceof Error ? error.stack : error;
    service.core.log.write("error", "core", `Unexpected error: ${cause}`);
  };
  addEventListener("unhandledrejection", (event) => logUncaught(event, event.reason));
  addEventListener("error", (event) => logUncaught(event, event.error));

  printLines(banner(service));
  await stopRequested;
  return 0;
}

function parseSettings(args: string[]): ServiceSettings {
  const { values, positionals } = parseFlags(args, {
    "port": { type: "string", default: "8420" },
    "host": { type: "string", default: "127.0.0.1" },
    "data-dir": { type: "string" },
    "plugins-dir": { type: "string" },
    "no-auth": { type: "boolean", default: false },
    "allow-commands": { type: "boolean", default: false },
    "realtime": { type: "boolean", default: false },
    "allowed-host": { type: "string", multiple: true, default: [] },
    "tls-cert": { type: "string" },
    "tls-key": { type: "string" },
  });
  const { host, port, "allowed-host": allowedHosts } = values;
  if (positionals.length > 0) {
    throw usageError(`Unexpected argument ${quote(positionals[0])}. See --help.`);
  }
  if (!/^\d+$/.test(port) || Number(port) > MAX_PORT) {
    throw usageError(`--port must be a number from 0 to ${MAX_PORT}, not ${quote(port)}.`);
  }
  const badName = allowedHosts.find((name) => !/^[\w.-]+$/.test(name));
  if (badName !== undefined) {
    throw usageError(`--allowed-host takes a name with no scheme or port, not ${quote(badName)}.`);
  }
  const exposedHost = [host, ...allowedHosts].find((name) => !isLoopback(name));
  if (values["no-auth"] && exposedHost !== undefined) {
    throw usageError(
      "--no-auth is allowed only on a loopback address. " +
        `Without a token, anyone could control the service at ${exposedHost}.`,
    );
  }
  return {
    host,
    port: Number(port),
    dataDir: resolveDataDir(values["data-dir"]),
    pluginsDir: values["plugins-dir"] ? resolve(values["plugins-dir"]) : undefined,
    auth: !values["no-auth"],
    allowCommands: values["allow-commands"],
    realtime: values.realtime,
    allowedHosts,
    tls: readTls(values["tls-cert"], values["tls-key"]),
  };
}

function readTls(cert: string | undefined, key: string | undefined): ServiceSettings["tls"] {
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined) {
    throw usageError("--tls-cert and --tls-key must be used together.");
  }
  try {
    return { cert: Deno.readTextFileSync(cert), key: Deno.readTextFileSync(key), keyFile: key };
  } catch (error) {
    throw usageError(`Cannot read the TLS files: ${messageOf(error)}`);
  }
}

/** Returns the lines that are printed once the service is running. */
function banner({ core, url, token, pluginsDir }: Service): Span[][] {
  const link = token ? `${url}/?token=${encodeURIComponent(token)}` : `${url}/`;
  // Inside single quotes, a shell needs each `'` to be written as `'\''`.
  const header = token ? ` -H 'Authorization: Bearer ${token.replaceAll("'", `'\\''`)}'` : "";
  // No curl command works in both cmd and PowerShell. They quote differently, and in PowerShell
  // curl may be an alias for another program.
  const example = Deno.build.os === "windows"
    ? "blinkbus enable led-spinner"
    : `curl -X POST${header} ${url}/api/plugins/led-spinner/enable`;
  const devices = core.devices.list().filter(({ open }) => open !== false)
    .map(({ id, name, error }) => `${name} (${id})${error ? `: ${error}` : ""}`);
  return [
    [{ style: "bold", text: "blinkbus" }, " is running."],
    ["  Dashboard  ", { style: "green", text: link }],
    ["  Try it     ", example],
    ["  Plugins    ", pluginsDir],
    ["  Devices    ", devices[0] ?? ""],
    ...devices.slice(1).map((device) => ["             ", device]),
  ];
}
