import { findRoute } from "../routes/answer.ts";
import type { Route } from "../routes/route.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import type { External } from "./external.ts";
import { HostedPlugin } from "./hosted_plugin.ts";
import type { Plugin, PluginContext } from "./plugin.ts";
import type { Services } from "./services.ts";
import type { PluginStatus } from "./status.ts";

/** Manages all plugins. They start in the order in which they were added, and stop in reverse. */
export class Host {
  #services: Services;
  #plugins = new Map<string, { hosted: HostedPlugin; registrations: Disposable }>();
  #started = false;
  #revision = 0;
  #api: PluginContext["plugins"] = {
    list: () => this.list(),
    withRole: (role) =>
      this.#plugins.values().find(({ hosted }) => hosted.definition.role === role)?.hosted.status,
    setEnabled: async (id, enabled) => await this.get(id).setEnabled(enabled),
    configure: async (id, patch) => await this.get(id).configure(patch),
    call: (id, method, path, body) => this.call(id, method, path, body),
  };

  constructor(services: Services) {
    this.#services = services;
  }

  /** Increases whenever a plugin is added or removed, which changes the set of routes. */
  get revision(): number {
    return this.#revision;
  }

  /** Every plugin's definition. */
  get definitions(): Plugin[] {
    return [...this.#plugins.values()].map(({ hosted }) => hosted.definition);
  }

  /** Every plugin's status. */
  list(): PluginStatus[] {
    return [...this.#plugins.values()].map(({ hosted }) => hosted.status);
  }

  /** Returns one plugin, or throws a 404. */
  get(id: string): HostedPlugin {
    const plugin = this.#plugins.get(id);
    if (plugin) return plugin.hosted;
    const guess = didYouMean(id, this.#plugins.keys());
    throw new Problem(404, {
      code: "plugin-not-found",
      cause: `There is no plugin ${quote(id)}.${guess}`,
      fix: "See GET /api/plugins.",
      commands: ["blinkbus plugins"],
    });
  }

  /**
   * Adds a plugin, its event types and its `<id>.toggle` action. If the host has started, an
   * enabled plugin starts too.
   */
  async add(plugin: Plugin): Promise<void> {
    const { id } = plugin;
    if (this.#plugins.has(id)) {
      throw new Problem(409, {
        code: "plugin-id-taken",
        cause: `The plugin id ${quote(id)} is taken.`,
      });
    }
    await this.replace(plugin);
  }

  /**
   * Adds a plugin, or replaces the one with the same id. The id stays known during the replacement,
   * so no request gets a 404.
   */
  async replace(plugin: Plugin, external?: External): Promise<void> {
    const { id, title, icon } = plugin;
    const old = this.#plugins.get(id);
    if (old) await old.hosted.unload();
    old?.registrations[Symbol.dispose]();
    const hosted = new HostedPlugin(this.#services, this.#api, plugin, external);
    using registrations = new DisposableStack();
    for (const type of plugin.events ?? []) {
      registrations.use(this.#services.bus.catalog.add(type, id));
    }
    registrations.use(this.#services.actions.add("core", {
      name: `${id}.toggle`,
      title: `Toggle ${title}`,
      description: `Turns ${title} on if it is off, and off if it is on.`,
      icon: icon ?? "plug",
      run: () => hosted.setEnabled("toggle"),
    }));
    // `move` keeps the registrations, which `using` would have released had anything above thrown.
    this.#plugins.set(id, { hosted, registrations: registrations.move() });
    this.#revision++;
    if (!this.#started) return;
    await hosted.boot();
    this.#services.bus.emit("plugin.changed", hosted.status);
  }

  /** Stops and removes a plugin. Its config and state stay in the store. */
  async remove(id: string): Promise<void> {
    const hosted = this.get(id);
    await hosted.unload();
    this.#plugins.get(id)?.registrations[Symbol.dispose]();
    this.#plugins.delete(id);
    this.#revision++;
    this.#services.bus.emit("plugin.removed", hosted.status);
  }

  /** Starts the enabled plugins in order. A slow start does not delay the plugins after it. */
  async start(): Promise<void> {
    this.#started = true;
    await Promise.all(this.#plugins.values().map(({ hosted }) => hosted.boot()));
  }

  /**
   * Stops every plugin. The drivers were added first and stop last, so they can still restore the
   * lights.
   */
  async stop(): Promise<void> {
    this.#started = false;
    for (const { hosted } of [...this.#plugins.values()].reverse()) await hosted.unload();
  }

  /** Calls a plugin's route in memory, and returns the JSON of its response. */
  async call(id: string, method: Route["method"], path: string, body?: unknown): Promise<unknown> {
    const hosted = this.get(id);
    const found = findRoute(hosted.definition.routes ?? [], method, path.split("?")[0]);
    if (!found) {
      throw new Problem(404, {
        code: "route-not-found",
        cause: `The plugin ${id} has no route ${method} ${path}.`,
      });
    }
    // The request never reaches the network, but a `Request` needs a host name.
    const request = new Request(`http://localhost/${path}`, { method, body: JSON.stringify(body) });
    const text = await (await hosted.answer(found.route, request, found.params)).text();
    return text === "" ? undefined : JSON.parse(text);
  }
}
