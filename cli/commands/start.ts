import { resolve } from "node:path";
import { messageOf, quote } from "../../core/util/problem.ts";
import { isLoopback } from "../../web/api/site_guard.ts";
import { resolveDataDir, USUAL_DATA_DIR } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { interrupted, outlastConsole, surviveFileSizeLimit } from "../interrupted.ts";
import { printLines, type Span } from "../print.ts";
import { type Service, type ServiceSettings, startService } from "../service.ts";

/** The help of `blinkbus start`. */
export const help: string = `Usage: blinkbus start [flags]

Runs the service until it is interrupted.

  --port PORT          Where to listen (8420); 0 picks a free port
  --host ADDRESS       Where to listen (127.0.0.1)
  --data-dir DIR       Where the store and the token live (${USUAL_DATA_DIR})
  --plugins-dir DIR    Where your own plugins live (plugins in the data directory)
  --no-auth            Ask for no token; refused off loopback
  --allow-commands     Let bindings run commands
  --realtime           Handle keys at real-time priority, as the system service does
  --allowed-host NAME  A further name under which the service is reached; repeatable
  --tls-cert FILE      Serve HTTPS with this PEM certificate
  --tls-key FILE       and this PEM key`;

/** Runs the service until SIGINT, SIGTERM or SIGHUP. */
export async function run(args: string[]): Promise<number> {
  const settings = readSettings(args);
  const ended = Promise.race([interrupted(), outlastConsole()]);
  using _limit = surviveFileSizeLimit();
  await using service = await startService(settings);

  // A plugin's stray failure must not take the service down and leave the lights wrong.
  const survive = (event: Event, error: unknown): void => {
    event.preventDefault();
    const cause = error instanceof Error ? error.stack : error;
    service.core.log.write("error", "core", `Unexpected error: ${cause}`);
  };
  addEventListener("unhandledrejection", (event) => survive(event, event.reason));
  addEventListener("error", (event) => survive(event, event.error));

  printLines(banner(service));
  await ended;
  return 0;
}

function readSettings(args: string[]): ServiceSettings {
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
  if (positionals.length > 0) throw usageError(`Unexpected ${quote(positionals[0])}. See --help.`);
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw usageError(`--port must be a number from 0 to 65535, not ${quote(port)}.`);
  }
  const badName = allowedHosts.find((name) => !/^[\w.-]+$/.test(name));
  if (badName !== undefined) {
    throw usageError(`--allowed-host takes a name with no scheme or port, not ${quote(badName)}.`);
  }
  const exposedAs = [host, ...allowedHosts].find((name) => !isLoopback(name));
  if (values["no-auth"] && exposedAs !== undefined) {
    throw usageError(`--no-auth is refused off loopback: anyone could control it at ${exposedAs}.`);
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
    throw usageError("--tls-cert and --tls-key go together.");
  }
  try {
    return { cert: Deno.readTextFileSync(cert), key: Deno.readTextFileSync(key), keyFile: key };
  } catch (error) {
    throw usageError(`Cannot read the TLS files: ${messageOf(error)}`);
  }
}

function banner({ core, url, token, pluginsDir }: Service): Span[][] {
  const link = token ? `${url}/?token=${encodeURIComponent(token)}` : `${url}/`;
  const header = token ? ` -H 'Authorization: Bearer ${token.replaceAll("'", `'\\''`)}'` : "";
  // The quotes of cmd and of PowerShell differ, and there curl may be another program.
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
