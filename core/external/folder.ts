import type { Core } from "../core.ts";
import { messageOf } from "../util/problem.ts";
import { APPROVALS, noteFile, SEEN_FILES } from "./approval.ts";
import { listPlugins, MAX_PLUGINS, readPlugins, takenIds } from "./files.ts";
import type { PluginFile } from "./load.ts";
import type { OffLimits } from "./reach.ts";
import { Watcher } from "./watcher.ts";

/** Keeps the host's external plugins the same as the files in a folder. */
export class PluginFolder implements AsyncDisposable {
  #core: Core;
  #folder: string;
  #offLimits: OffLimits;
  #taken: Set<string>;
  /** The latest version of each file, and the work of making the host hold it. */
  #plugins = new Map<string, { path: string; version?: string; work: Promise<void> }>();
  #closing = new AbortController();
  #watcher: Watcher;
  /** Takes approval from the files that went while no service was watching. */
  #caughtUp: Promise<unknown> | undefined;

  /** Make it once `core` has its built-in plugins. */
  constructor(core: Core, folder: string, offLimits: OffLimits) {
    this.#core = core;
    this.#folder = folder;
    this.#offLimits = { ...offLimits, paths: [folder, ...offLimits.paths] };
    this.#taken = takenIds(core);
    this.#watcher = new Watcher(folder, () => this.scan(), (message) => this.#log(message));
  }

  /** Loads what has changed, and from then on does so whenever a file is saved. */
  async scan(): Promise<void> {
    try {
      const { store } = this.#core;
      await (this.#caughtUp ??= Promise.all(
        store.state(APPROVALS).keys().map((path) => noteFile(store, path, true)),
      ));
      await this.#watcher.follow(listPlugins(this.#folder));
      if (this.#closing.signal.aborted) return;
      const names = listPlugins(this.#folder);
      const extra = names.splice(MAX_PLUGINS);
      if (extra.length > 0) this.#log(`only ${MAX_PLUGINS} plugins are loaded, not ${extra[0]}`);
      const files = readPlugins(this.#folder, names, this.#taken);
      for (const file of files) this.#update(file.id, file.path, file);
      for (const [id, { path }] of this.#plugins) {
        if (!files.some((file) => file.id === id)) this.#update(id, path, undefined);
      }
    } catch (error) {
      this.#log(messageOf(error));
    }
    await this.#settled();
  }

  /** Stops following the folder. The plugins stay with the host, which stops them. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#closing.abort();
    await this.#watcher[Symbol.asyncDispose]();
    await this.#settled();
  }

  #settled(): Promise<unknown> {
    return Promise.all(this.#plugins.values().map(({ work }) => work));
  }

  /** Each plugin has its own queue, so one that hangs while it loads holds up no other. */
  #update(id: string, path: string, file: PluginFile | undefined): void {
    const last = this.#plugins.get(id);
    const version = file && `${path} ${file.savedAt} ${file.source}`;
    if (version === last?.version) return;
    const work = Promise.resolve(last?.work).then(async () => {
      if (this.#plugins.get(id)?.work !== work) return;
      await (file ? this.#load(file) : this.#unload(id, path));
      if (!file && this.#plugins.get(id)?.work === work) this.#plugins.delete(id);
    }).catch((error) => this.#log(`${id}: ${messageOf(error)}`));
    this.#plugins.set(id, { path, version, work });
  }

  async #load(file: PluginFile): Promise<void> {
    const { signal } = this.#closing;
    const { loadPlugin } = await import("./load.ts");
    const { plugin, external } = await loadPlugin(this.#core, file, this.#offLimits, signal);
    if (signal.aborted) return;
    const { error } = external;
    this.#core.log.write(error ? "error" : "info", file.id, error ?? `loaded from ${file.path}`);
    await this.#core.host.replace(plugin, external);
    await noteFile(this.#core.store, file.path, false);
  }

  /** The approval goes with the file, so that another file of that name does not inherit it. */
  async #unload(id: string, path: string): Promise<void> {
    const { host, store } = this.#core;
    if (host.definitions.some((plugin) => plugin.id === id)) await host.remove(id);
    for (const owner of [APPROVALS, SEEN_FILES]) store.state(owner).delete(path);
  }

  #log(message: string): void {
    this.#core.log.write("warn", "core", `${this.#folder}: ${message}`);
  }
}
