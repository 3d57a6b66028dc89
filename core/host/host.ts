import { findRoute } from "../routes/answer.ts";
import type { Route } from "../routes/route.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import type { External } from "./external.ts";
import { HostedPlugin } from "./hosted_plugin.ts";
import type { Plugin, PluginContext } from "./plugin.ts";
import type { Services } from "./services.ts";
import type { PluginStatus } from "./status.ts";

/** Holds the plugins. They start in the order added and stop in reverse. */
export class Host {
  #core: Services;
  #plugins = new Map<string, { hosted: HostedPlugin; declared: Disposable }>();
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

  constructor(core: Services) {
    this.#core = core;
  }

  /** Grows whenever a plugin is added or removed, and with it the set of routes. */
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

  /** One plugin, or a 404. */
  get(id: string): HostedPlugin {
    const plugin = this.#plugins.get(id);
    if (plugin) return plugin.hosted;
    const guess = didYouMean(id, this.#plugins.keys());
    throw new Problem(404, `There is no plugin ${quote(id)}.${guess} See GET /api/plugins.`);
  }

  /** Adds a plugin with its event types and its `<id>.toggle` action. After `start`, boots it. */
  async add(plugin: Plugin): Promise<void> {
    const { id } = plugin;
    if (this.#plugins.has(id)) throw new Problem(409, `The plugin id ${quote(id)} is taken.`);
    await this.replace(plugin);
  }

  /** Adds a plugin in the place of any with its id, so that the id is never unknown meanwhile. */
  async replace(plugin: Plugin, external?: External): Promise<void> {
    const { id, title, icon } = plugin;
    const old = this.#plugins.get(id);
    if (old) await old.hosted.retire();
    old?.declared[Symbol.dispose]();
    const hosted = new HostedPlugin(this.#core, this.#api, plugin, external);
    using declared = new DisposableStack();
    for (const type of plugin.events ?? []) declared.use(this.#core.bus.catalog.add(type, id));
    declared.use(this.#core.actions.add("core", {
      name: `${id}.toggle`,
      title: `Toggle ${title}`,
      description: `Turns ${title} on if it is off, and off if it is on.`,
      icon: icon ?? "plug",
      run: () => hosted.setEnabled("toggle"),
    }));
    this.#plugins.set(id, { hosted, declared: declared.move() });
    this.#revision++;
    if (!this.#started) return;
    await hosted.boot();
    this.#core.bus.emit("plugin.changed", hosted.status);
  }

  /** Stops and forgets a plugin. Its stored settings and state stay. */
  async remove(id: string): Promise<void> {
    const hosted = this.get(id);
    await hosted.retire();
    this.#plugins.get(id)?.declared[Symbol.dispose]();
    this.#plugins.delete(id);
    this.#revision++;
    this.#core.bus.emit("plugin.removed", hosted.status);
  }

  /** Starts the enabled plugins. They begin in order, and a slow one holds up no other. */
  async start(): Promise<void> {
    this.#started = true;
    await Promise.all(this.#plugins.values().map(({ hosted }) => hosted.boot()));
  }

  /** Stops every plugin. Drivers come first in the order, so they are there to restore lights. */
  async stop(): Promise<void> {
    this.#started = false;
    for (const { hosted } of [...this.#plugins.values()].reverse()) await hosted.retire();
  }

  /** Calls a plugin's route without the network, and gives the JSON of its answer. */
  async call(id: string, method: Route["method"], path: string, body?: unknown): Promise<unknown> {
    const hosted = this.get(id);
    const found = findRoute(hosted.definition.routes ?? [], method, path.split("?")[0]);
    if (!found) throw new Problem(404, `The plugin ${id} has no route ${method} ${path}.`);
    const request = new Request(`http://localhost/${path}`, { method, body: JSON.stringify(body) });
    const text = await (await hosted.answer(found.route, request, found.params)).text();
    return text === "" ? undefined : JSON.parse(text);
  }
}
