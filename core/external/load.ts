import { basename } from "node:path";
import * as z from "zod";
import type { Core } from "../core.ts";
import type { External } from "../host/external.ts";
import type { Plugin, PluginContext } from "../host/plugin.ts";
import { messageOf, Problem } from "../util/problem.ts";
import { Approval, APPROVALS_OWNER } from "./approval.ts";
import { documentationSchema, parseDescription, type PluginDescription } from "./description.ts";
import { parseManifest } from "./manifest.ts";
import { type OffLimits, permissionFlags } from "./permission_flags.ts";
import type { Question } from "./protocol.ts";
import { RemoteConfig } from "./remote_config.ts";
import { toProxyRoute } from "./routes.ts";
import { Sandbox } from "./sandbox.ts";
import { type PluginCode, Session } from "./session.ts";
import { supervise } from "./supervise.ts";

/** A file in the plugins folder. */
export interface PluginFile {
  id: string;
  path: string;
  /** The file's text, or the reason why it cannot be a plugin. */
  source: string | Error;
  /** When the file was last modified, in epoch milliseconds. */
  savedAt?: number;
}

/** An external plugin in the form that the host needs. */
export interface LoadedPlugin {
  /** A proxy whose `start` runs the real plugin in a sandbox. */
  plugin: Plugin;
  external: External;
}

/**
 * Resolves once the latest temporary sandbox has started. The sandboxes start one at a time,
 * because on a slow machine they would all time out if many started together.
 */
let startQueue: Promise<unknown> = Promise.resolve();

/**
 * Turns a file into a plugin. A broken file becomes a plugin that shows the error and cannot start.
 */
export async function loadPlugin(
  core: Core,
  { id, path, source }: PluginFile,
  offLimits: OffLimits,
  signal: AbortSignal,
): Promise<LoadedPlugin> {
  const code: PluginCode = { id, file: basename(path), source: "", permissions: [] };
  let description = fallbackDescription(core, code);
  let loadError: Error | undefined;
  try {
    if (source instanceof Error) throw source;
    code.permissions = parseManifest(source);
    code.source = source;
    // This throws if a permission can never be granted. The resulting Deno flags are not kept,
    // because they are computed again at each start.
    await permissionFlags(code.permissions, offLimits);
    description = parseDescription(id, await askTemporarySandbox(code, signal));
  } catch (error) {
    loadError = error instanceof Error ? error : new Error(messageOf(error));
    // The user should not be asked to approve a plugin that cannot run.
    code.permissions = [];
  }

  const approval = new Approval(core.store.state(APPROVALS_OWNER), path, code.permissions);
  const routes = description.routes.map(toProxyRoute);
  const openSession = async (ctx: PluginContext): Promise<Session> => {
    if (loadError) throw loadError;
    approval.require(id);
    const flags = await permissionFlags(code.permissions, offLimits);
    return new Session(ctx, core.bus.catalog, code, flags);
  };
  const parseConfig = (config: unknown): Promise<unknown> => {
    if (loadError) {
      throw new Problem(409, {
        code: "plugin-file-broken",
        cause: `${code.file} cannot be loaded: ${loadError.message}`,
        fix: "Fix the file before you change its config.",
      });
    }
    return askTemporarySandbox(code, signal, { ask: "check", config });
  };
  return {
    plugin: {
      id,
      title: description.title,
      description: description.description,
      icon: description.icon,
      config: z.unknown(),
      events: description.events.map(({ name, description, schema }) => ({
        name,
        description,
        schema: documentationSchema(schema),
      })),
      routes,
      start: (ctx) => supervise(ctx, routes, () => openSession(ctx)),
    },
    external: {
      error: loadError?.message,
      schema: new RemoteConfig(description, parseConfig),
      status: () => ({
        file: path,
        permissions: code.permissions,
        unapproved: approval.unapproved,
      }),
      approve: (reviewed) => approval.grant(reviewed),
      requireApproval: () => approval.require(id),
    },
  };
}

/**
 * Loads the plugin's code in a short-lived sandbox that has no permissions and no `ctx`. Returns
 * the reply to `question` or, if there is no question, the plugin's description.
 */
async function askTemporarySandbox(
  { file, source }: PluginCode,
  signal: AbortSignal,
  question?: Question,
): Promise<unknown> {
  const spawned = startQueue.then(() => {
    signal.throwIfAborted();
    return new Sandbox([], () => {});
  });
  startQueue = spawned.then(({ ready }) => ready, () => {});
  await using resources = new AsyncDisposableStack();
  const sandbox = resources.use(await spawned);
  const kill = (): void =>
    sandbox.kill({ code: "service-stopping", cause: "The service is stopping." });
  signal.addEventListener("abort", kill);
  resources.defer(() => signal.removeEventListener("abort", kill));
  const description = await sandbox.ask({ ask: "load", file, source });
  return question ? await sandbox.ask(question) : description;
}

/** Describes a file that fails to load. It keeps the title and icon of its previous version. */
function fallbackDescription({ host }: Core, { id, file }: PluginCode): PluginDescription {
  const previous = host.definitions.find((plugin) => plugin.id === id);
  const { title = id, description = `From ${file}.`, icon } = previous ?? {};
  return { id, title, description, icon, config: {}, defaults: {}, routes: [], events: [] };
}
