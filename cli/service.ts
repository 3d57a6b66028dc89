import { join } from "node:path";
import { Core } from "../core/core.ts";
import { PluginFolder } from "../core/external/folder.ts";
import { messageOf, Problem, systemMessageOf } from "../core/util/problem.ts";
import { withTimeout } from "../core/util/timers.ts";
import { PLUGINS } from "../plugins/mod.ts";
import type { MainToken } from "../web/api/auth.ts";
import { createWeb } from "../web/mod.ts";
import { cleanDataDir } from "./clean_data_dir.ts";
import { lockDataDir, writeServiceFile } from "./data_dir.ts";
import { doctorEndpoints } from "./doctor/endpoints.ts";
import { ensureMainToken, isTokenVariableEmpty } from "./main_token.ts";

/** The longest time that the first requests wait for the plugins to start. */
const STARTUP_TIMEOUT_MS = 2000;
/** A shorter token is accepted, but causes a warning. */
const MIN_TOKEN_LENGTH = 16;

/** The settings that the flags of `blinkbus start` provide. */
export interface ServiceSettings {
  host: string;
  port: number;
  dataDir: string;
  /** Defaults to `plugins` in the data directory. */
  pluginsDir?: string;
  /** Whether requests need a token. */
  auth: boolean;
  allowCommands: boolean;
  realtime: boolean;
  allowedHosts: string[];
  /** The certificate and key as PEM text. External plugins are denied access to `keyFile`. */
  tls?: { cert: string; key: string; keyFile: string };
}

/**
 * A running service. Disposing it restores the lights, and frees the port and the data directory.
 */
export interface Service extends AsyncDisposable {
  core: Core;
  url: string;
  token?: string;
  pluginsDir: string;
}

/** Connects the core, the plugins and the web server, and starts them. */
export async function startService(settings: ServiceSettings): Promise<Service> {
  const { host, dataDir, allowCommands, realtime, allowedHosts, tls } = settings;
  // If start-up fails, this stack releases everything that was acquired so far.
  await using resources = new AsyncDisposableStack();
  resources.use(await lockDataDir(dataDir));
  const warnings = await cleanDataDir(dataDir);
  const pluginsDir = ensurePluginsDir(settings.pluginsDir ?? join(dataDir, "plugins"));
  const token = settings.auth ? ensureMainToken(dataDir) : undefined;
  if (token) warnings.push(...tokenWarnings(token));
  const core = resources.use(new Core({ dataDir, allowCommands, realtime }));
  for (const warning of warnings) core.log.write("warn", "core", warning);
  for (const plugin of PLUGINS) await core.host.add(plugin);

  // The server listens before the plugins start, so that no light changes if the port is in use.
  const endpoints = doctorEndpoints(core, dataDir);
  const web = createWeb(core, { token, host, allowedHosts, pluginsDir, endpoints });
  const stopListening = new AbortController();
  let pendingStartup: Promise<unknown> | undefined;
  const server = listen(settings, stopListening.signal, (request, info) => {
    if (pendingStartup) return pendingStartup.then(() => web.fetch(request, info));
    return web.fetch(request, info);
  });
  resources.defer(() => stopListening.abort());
  resources.use(web);

  const deniedToPlugins = { paths: tls ? [dataDir, tls.keyFile] : [dataDir], address: server.addr };
  const pluginFolder = resources.use(new PluginFolder(core, pluginsDir, deniedToPlugins));
  const pluginsStarted = Promise.all([core.host.start(), pluginFolder.scan()]);
  pendingStartup = withTimeout(pluginsStarted, STARTUP_TIMEOUT_MS, "slow start").catch(() => {});

  const url = `${tls ? "https" : "http"}://${hostForClients(settings)}:${server.addr.port}`;
  resources.use(writeServiceFile(dataDir, url));
  await pendingStartup;
  pendingStartup = undefined;

  const serviceResources = resources.move();
  return {
    core,
    url,
    token: token?.secret,
    pluginsDir,
    [Symbol.asyncDispose]: () => serviceResources.disposeAsync(),
  };
}

function tokenWarnings(token: MainToken): string[] {
  const warnings: string[] = [];
  if (isTokenVariableEmpty()) {
    warnings.push(
      `BLINKBUS_TOKEN is empty, so the service uses the token in ${token.location}. ` +
        "Set the variable to a token, or unset it.",
    );
  }
  if (token.secret.length < MIN_TOKEN_LENGTH) {
    warnings.push(
      `The token in ${token.location} is short, and could be guessed. Use at least ` +
        `${MIN_TOKEN_LENGTH} random characters, or remove the token to have a new one generated.`,
    );
  }
  return warnings;
}

function ensurePluginsDir(path: string): string {
  try {
    Deno.mkdirSync(path, { recursive: true });
    return path;
  } catch (error) {
    const cause = systemMessageOf(error);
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
    const prefix = `Cannot listen on ${host}:${port}`;
    if (error instanceof Deno.errors.AddrInUse) {
      const fix = "Stop the program that is using it, or choose another port with --port.";
      throw new Problem(500, `${prefix}: the port is in use. ${fix}`);
    }
    const fix = `Check --host and --port${tls ? ", and the TLS files" : ""}.`;
    throw new Problem(500, `${prefix}: ${messageOf(error)}. ${fix}`);
  }
}

/** Returns the host that clients should put in the service's URL. */
function hostForClients({ host, allowedHosts, tls }: ServiceSettings): string {
  // A certificate is issued for a name, not for the address that the service listens on.
  if (tls && allowedHosts.length > 0) return allowedHosts[0];
  // A client cannot connect to a wildcard address.
  if (host === "0.0.0.0" || host === "::") return "127.0.0.1";
  const isIpv6 = host.includes(":");
  return isIpv6 ? `[${host}]` : host;
}
