/**
 * The entry point for external plugins. A file becomes a running plugin in these steps:
 *
 * 1. `PluginFolder` notices the file and reads it (`folder_watcher.ts`, `files.ts`).
 * 2. `load.ts` parses its `@allow` lines (`manifest.ts`) and runs it once with no permissions, to
 *    learn its title, config and routes (`description.ts`). The host gets a proxy for the plugin.
 * 3. The user approves the permissions (`approval.ts`) and turns the plugin on.
 * 4. `supervise.ts` starts a `Session`, which runs the file in a `Sandbox` and carries out its
 *    calls to `ctx`. The code in `guest/` runs inside the sandbox, and `protocol.ts` connects the
 *    two.
 *
 * @module
 */

import type { Core } from "../core.ts";
import { messageOf } from "../util/problem.ts";
import { APPROVALS_OWNER, recordFileIdentity, SEEN_FILES_OWNER } from "./approval.ts";
import { listPluginFiles, MAX_PLUGINS, readPlugins, takenIds } from "./files.ts";
import { FolderWatcher } from "./folder_watcher.ts";
import type { PluginFile } from "./load.ts";
import type { OffLimits } from "./permission_flags.ts";

interface TrackedFile {
  path: string;
  /** Changes whenever the file is saved. Undefined once the file has been deleted. */
  version?: string;
  /** Resolves once the host has loaded or unloaded this version. */
  update: Promise<void>;
}

/** Keeps the host's external plugins in sync with the files in a folder. */
export class PluginFolder implements AsyncDisposable {
  #core: Core;
  #folder: string;
  #offLimits: OffLimits;
  #takenIds: Set<string>;
  #filesById = new Map<string, TrackedFile>();
  #closing = new AbortController();
  #watcher: FolderWatcher;
  #initialApprovalCheck: Promise<unknown> | undefined;

  /** `core` must already have its built-in plugins, so that no file can take one of their ids. */
  constructor(core: Core, folder: string, offLimits: OffLimits) {
    this.#core = core;
    this.#folder = folder;
    this.#offLimits = { ...offLimits, paths: [folder, ...offLimits.paths] };
    this.#takenIds = takenIds(core);
    this.#watcher = new FolderWatcher(folder, () => this.scan(), (message) => this.#warn(message));
  }

  /** Loads new and changed files and unloads deleted ones. Runs again whenever a file is saved. */
  async scan(): Promise<void> {
    try {
      this.#initialApprovalCheck ??= this.#revokeStaleApprovals();
      await this.#initialApprovalCheck;
      await this.#watcher.watch(listPluginFiles(this.#folder));
      if (this.#closing.signal.aborted) return;
      this.#syncFiles();
    } catch (error) {
      this.#warn(messageOf(error));
    }
    await this.#waitForUpdates();
  }

  /** Stops watching the folder. The plugins stay loaded until the host stops them. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#closing.abort();
    await this.#watcher[Symbol.asyncDispose]();
    await this.#waitForUpdates();
  }

  /**
   * Revokes the approval of each file that was deleted or replaced while no service was running.
   */
  #revokeStaleApprovals(): Promise<unknown> {
    const { store } = this.#core;
    const paths = store.state(APPROVALS_OWNER).keys();
    return Promise.all(
      paths.map((path) => recordFileIdentity(store, path, { wasUnwatched: true })),
    );
  }

  #syncFiles(): void {
    const names = listPluginFiles(this.#folder);
    const skipped = names.splice(MAX_PLUGINS);
    if (skipped.length > 0) {
      this.#warn(`the limit is ${MAX_PLUGINS} plugins, so files from ${skipped[0]} on are skipped`);
    }
    const files = readPlugins(this.#folder, names, this.#takenIds);
    for (const file of files) this.#queueUpdate(file.id, file.path, file);
    for (const [id, { path }] of this.#filesById) {
      if (!files.some((file) => file.id === id)) this.#queueUpdate(id, path, undefined);
    }
  }

  #waitForUpdates(): Promise<unknown> {
    return Promise.all(this.#filesById.values().map(({ update }) => update));
  }

  /**
   * Loads `file`, or unloads the plugin if `file` is undefined. Each plugin has its own queue, so a
   * plugin that hangs while loading does not delay the others.
   */
  #queueUpdate(id: string, path: string, file: PluginFile | undefined): void {
    const previous = this.#filesById.get(id);
    const version = file && `${path} ${file.savedAt} ${file.source}`;
    if (version === previous?.version) return;
    const isLatest = (): boolean => this.#filesById.get(id)?.update === update;
    const update: Promise<void> = Promise.resolve(previous?.update).then(async () => {
      if (!isLatest()) return;
      if (file) return await this.#load(file);
      await this.#unload(id, path);
      if (isLatest()) this.#filesById.delete(id);
    }).catch((error) => this.#warn(`${id}: ${messageOf(error)}`));
    this.#filesById.set(id, { path, version, update });
  }

  async #load(file: PluginFile): Promise<void> {
    const { host, log, store } = this.#core;
    const { signal } = this.#closing;
    const { loadPlugin } = await import("./load.ts");
    const { plugin, external } = await loadPlugin(this.#core, file, this.#offLimits, signal);
    if (signal.aborted) return;
    const { error } = external;
    log.write(error ? "error" : "info", file.id, error ?? `loaded from ${file.path}`);
    await host.replace(plugin, external);
    await recordFileIdentity(store, file.path, { wasUnwatched: false });
  }

  /** Also revokes the approval, so that a later file with the same name does not inherit it. */
  async #unload(id: string, path: string): Promise<void> {
    const { host, store } = this.#core;
    if (host.definitions.some((plugin) => plugin.id === id)) await host.remove(id);
    store.state(APPROVALS_OWNER).delete(path);
    store.state(SEEN_FILES_OWNER).delete(path);
  }

  #warn(message: string): void {
    this.#core.log.write("warn", "core", `${this.#folder}: ${message}`);
  }
}
