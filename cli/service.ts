import { join } from "node:path";
import { Core } from "../core/core.ts";
import { PluginFolder } from "../core/external/folder.ts";
import { messageOf, Problem } from "../core/util/problem.ts";
import { withTimeout } from "../core/util/timers.ts";
import { PLUGINS } from "../plugins/mod.ts";
import { createWeb } from "../web/mod.ts";
import {
  cleanDataDir,
  ensureToken,
  isTokenVariableEmpty,
  lockDataDir,
  writeServiceFile,
} from "./data_dir.ts";
import { doctorEndpoints } from "./doctor/endpoints.ts";

/** How long the first requests wait for plugins to start. */
const STARTUP_WAIT_MS = 2000;
const MIN_TOKEN_CHARACTERS = 16;

/** How to run the service. */
export interface ServiceSettings {
  host: string;
  port: number;
  dataDir: string;
  /** Defaults to `plugins` in the data directory. */
  pluginsDir?: string;
  auth: boolean;
  allowCommands: boolean;
  realtime: boolean;
  allowedHosts: string[];
  /** PEM text, and the file that holds the key. */
  tls?: { cert: string; key: string; keyFile: string };
}

/** A running service. Disposing it restores the lights and frees the port and the data directory. */
export interface Service extends AsyncDisposable {
  core: Core;
  url: string;
  token?: string;
  pluginsDir: string;
}

/** Wires the core, the plugins and the web server together, and starts them. */
export async function startService(settings: ServiceSettings): Promise<Service> {
  const { host, dataDir, allowCommands, realtime, allowedHosts, tls } = settings;
  await using held = new AsyncDisposableStack();
  held.use(await lockDataDir(dataDir));
  const warnings = await cleanDataDir(dataDir);
  const pluginsDir = ensurePluginsDir(settings.pluginsDir ?? join(dataDir, "plugins"));
  const token = settings.auth ? ensureToken(dataDir) : undefined;
  const core = held.use(new Core({ dataDir, allowCommands, realtime }));
  for (const warning of warnings) core.log.write("warn", "core", warning);
  if (token && isTokenVariableEmpty()) {
    const message = `BLINKBUS_TOKEN is empty, so the token is the one in ${token.whereabouts}.`;
    core.log.write("warn", "core", `${message} Set the variable to a token, or unset it.`);
  }
  if (token && token.secret.length < MIN_TOKEN_CHARACTERS) {
    const fix =
      `Give it ${MIN_TOKEN_CHARACTERS} random characters or more, or none to have one made.`;
    core.log.write(
      "warn",
      "core",
      `The token in ${token.whereabouts} is short, and could be guessed. ${fix}`,
    );
  }
  for (const plugin of PLUGINS) await core.host.add(plugin);

  // The port is taken first, so that a service that cannot listen touches no light.
  const endpoints = doctorEndpoints(core, dataDir);
  const web = createWeb(core, { token, host, allowedHosts, pluginsDir, endpoints });
  const stopListening = new AbortController();
  let starting: Promise<unknown> | undefined;
  const server = listen(
    settings,
    stopListening.signal,
    (request, info) =>
      starting ? starting.then(() => web.fetch(request, info)) : web.fetch(request, info),
  );
  held.defer(() => stopListening.abort());
  held.use(web);
  const offLimits = { paths: tls ? [dataDir, tls.keyFile] : [dataDir], address: server.addr };
  const folder = held.use(new PluginFolder(core, pluginsDir, offLimits));
  const started = Promise.all([core.host.start(), folder.scan()]);
  starting = withTimeout(started, STARTUP_WAIT_MS, "slow start").catch(() => {});

  const url = `${tls ? "https" : "http"}://${reachableName(settings)}:${server.addr.port}`;
  held.use(writeServiceFile(dataDir, url));
  await starting;
  starting = undefined;

  const running = held.move();
  return {
    core,
    url,
    token: token?.secret,
    pluginsDir,
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

function ensurePluginsDir(path: string): string {
  try {
    Deno.mkdirSync(path, { recursive: true });
    return path;
  } catch (error) {
    const cause = messageOf(error).replace(/ \(os error.*/, "");
    throw new Problem(500, `Cannot use ${path} for plugins: ${cause}. Use another --plugins-dir.`);
  }
}

function listen(
  { host, port, tls }: ServiceSettings,
  signal: AbortSignal,
  handler: Deno.ServeHandler<Deno.NetAddr>,
): Deno.HttpServer<Deno.NetAddr> {
  try {
    return Deno.serve({
      hostname: host,
      port,
      cert: tls?.cert,
      key: tls?.key,
      signal,
      onListen: () => {},
    }, handler);
  } catch (error) {
    const cause = error instanceof Deno.errors.AddrInUse
      ? "the port is in use. Stop what is using it, or choose another with --port."
      : `${messageOf(error)}. Check --host and --port${tls ? ", and the TLS files" : ""}.`;
    throw new Problem(500, `Cannot listen on ${host}:${port}: ${cause}`);
  }
}

/** A certificate is made out to a name, and no client can connect to a wildcard address. */
function reachableName({ host, allowedHosts, tls }: ServiceSettings): string {
  if (tls && allowedHosts.length > 0) return allowedHosts[0];
  if (host === "0.0.0.0" || host === "::") return "127.0.0.1";
  return host.includes(":") ? `[${host}]` : host;
}
