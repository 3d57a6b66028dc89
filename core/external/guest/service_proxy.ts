import type { ActionDefinition } from "../../actions/action.ts";
import type { Topic } from "../../bus/core_events.ts";
import type { BusEvent } from "../../bus/event.ts";
import { type Entry, type Listener, Listeners } from "../../bus/listeners.ts";
import { lifetimeOf } from "../../host/lifetime.ts";
import type { Plugin, PluginContext } from "../../host/plugin.ts";
import type { PluginRun } from "../../host/plugin_run.ts";
import type { ClaimOptions, LightClaim } from "../../lights/arbiter.ts";
import { LOG_LEVELS } from "../../log/log.ts";
import type { State } from "../../store/state.ts";
import { messageOf, Problem } from "../../util/problem.ts";
import { after } from "../../util/timers.ts";
import { requirePermission } from "../manifest.ts";
import { type Lists, type SerializedError, toProblem } from "../protocol.ts";
import type { StateCopy } from "../state_copy.ts";
import { send } from "./send.ts";

/**
 * Stands in for the service inside a sandbox. It provides the plugin's `ctx`, whose methods send
 * messages to the real service. Permissions are checked here only to give the plugin a helpful
 * error at the call. `Session` enforces them.
 */
export class ServiceProxy {
  readonly lists: Lists = { lights: [], devices: [], actions: [] };
  /** The actions that the plugin has added, by the ids with which the service runs them. */
  readonly actionsById = new Map<number, ActionDefinition>();
  #pluginRun: PluginRun;
  #listeners = new Listeners();
  /** The calls to `ctx.actions.run` whose results the service has not sent yet. */
  #pendingActions = new Map<number, PromiseWithResolvers<void>>();
  #lastId = 0;

  constructor(pluginRun: PluginRun) {
    this.#pluginRun = pluginRun;
  }

  /** Calls the plugin's listeners for `event`. */
  deliver(event: BusEvent): void {
    for (const entry of this.#listeners.of(event.type)) {
      this.#pluginRun.guard(() => entry.call(event));
    }
  }

  /** Resolves or rejects a pending call to `ctx.actions.run`. */
  settleAction(id: number, error: SerializedError | undefined): void {
    const pending = this.#pendingActions.get(id);
    this.#pendingActions.delete(id);
    if (error) pending?.reject(toProblem(error));
    else pending?.resolve();
  }

  /** Creates the `ctx` that is passed to the plugin's `start`. */
  createContext(plugin: Plugin, permissions: string[], state: StateCopy): PluginContext {
    const { lists } = this;
    const manifest = { id: plugin.id, permissions };
    const pluginRun = this.#pluginRun;
    const lifetime = lifetimeOf(pluginRun, plugin.routes);
    return {
      ...lifetime,
      id: plugin.id,
      get config(): unknown {
        return pluginRun.config;
      },
      onConfig: (apply, check) => {
        const id = ++this.#lastId;
        const resources = new DisposableStack();
        resources.use(lifetime.onConfig(apply, check));
        send({ kind: "takeConfig", id });
        resources.defer(() => send({ kind: "release", id }));
        return resources;
      },
      saveConfig: builtInOnly("change its own config"),
      onBackup: builtInOnly("be notified of a backup"),
      openJob: builtInOnly("use the service's worker"),
      service: { allowCommands: false },
      state: createState(state),

      on: (topic, listener, options) => {
        requirePermission(manifest, "listen", nameOf(topic));
        return this.#listen(nameOf(topic), listener as Listener, options);
      },
      emit(topic: Topic, payload?: unknown, options?: { time?: number }): void {
        if (options?.time !== undefined) throw builtInOnlyError("set the time of an event");
        requirePermission(manifest, "emit", nameOf(topic));
        send({ kind: "emit", type: nameOf(topic), payload });
      },
      relay: builtInOnly("emit for another source"),
      // The service has already removed private keys from every event that it sends here.
      makePublic: (event) => event,

      log(message, level): void {
        const knownLevel = LOG_LEVELS.find((known) => known === level);
        send({ kind: "log", text: String(message), level: knownLevel });
      },
      notice: (message) => send({ kind: "notice", text: message ?? "" }),
      fail: (error) => send({ kind: "fail", text: messageOf(error) }),

      lights: {
        list: () => [...lists.lights],
        reach: builtInOnly("call lights.reach"),
        claim: (options) => this.#claim(options),
      },
      actions: {
        list: () => [...lists.actions],
        get: (name) => lists.actions.find((action) => action.name === name),
        add: (action) => this.#addAction(action),
        run: async (name, amount = 1) => {
          requirePermission(manifest, "action", name);
          const id = ++this.#lastId;
          send({ kind: "run", id, name, amount });
          const result = Promise.withResolvers<void>();
          this.#pendingActions.set(id, result);
          await result.promise;
        },
      },
      devices: {
        list: () => [...lists.devices],
        get: (id) => lists.devices.find((device) => device.id === id),
        add: builtInOnly("add a device"),
        need: builtInOnly("open a device"),
        grab: builtInOnly("grab a device"),
        openOutput: builtInOnly("send input to the system"),
        offerOutput: builtInOnly("send input to the system"),
      },
      desktop: {
        state: builtInOnly("see the desktop"),
        recentApps: builtInOnly("see the desktop"),
        watch: builtInOnly("see the desktop"),
        run: builtInOnly("run a program"),
        offer: builtInOnly("act as the desktop helper"),
      },
      plugins: {
        list: builtInOnly("list other plugins"),
        withRole: builtInOnly("list other plugins"),
        setEnabled: builtInOnly("switch other plugins"),
        configure: builtInOnly("configure other plugins"),
        call: builtInOnly("call other plugins"),
      },
    };
  }

  #listen(
    pattern: string,
    listener: Listener,
    { position = "last", once }: Parameters<PluginContext["on"]>[2] = {},
  ): Disposable {
    const remove = (): void => {
      this.#listeners.remove((other) => other === entry);
    };
    const call: Listener = (event) => {
      if (once) remove();
      return listener(event);
    };
    const entry: Entry = { pattern, owner: this, listener: () => listener, call, onRemove() {} };
    this.#listeners.insert(entry, position);
    return { [Symbol.dispose]: remove };
  }

  #claim({ priority = 0, ttlMs }: ClaimOptions = {}): LightClaim {
    const id = ++this.#lastId;
    send({ kind: "claim", id, priority, ttlMs: Number.isFinite(ttlMs) ? ttlMs : undefined });
    const release = (): void => send({ kind: "release", id });
    if (ttlMs !== undefined) after(ttlMs, release);
    const set: LightClaim["set"] = (light, value) => send({ kind: "set", id, light, value });
    return {
      set,
      setRow: (lights, pattern) =>
        lights.forEach((light, index) => set(light, pattern(index, lights.length))),
      unset: (light) => send({ kind: "unset", id, light }),
      [Symbol.dispose]: release,
    };
  }

  #addAction(action: ActionDefinition): Disposable {
    const id = ++this.#lastId;
    send({ ...action, kind: "offer", id });
    this.actionsById.set(id, action);
    return {
      [Symbol.dispose]: () => {
        if (this.actionsById.delete(id)) send({ kind: "release", id });
      },
    };
  }
}

/**
 * Creates `ctx.state`. Writes do not wait for confirmation. The service stores each write before it
 * reads the next message, so the write is stored before any later reply reaches a client.
 */
function createState(copy: StateCopy): State {
  const { jsonByKey } = copy;
  const setMany: State["setMany"] = (pairs) => {
    const entries = Array.from(pairs, ([key, value]): [string, unknown] => [key, value]);
    copy.set(entries, () => send({ kind: "store", entries }));
  };
  return {
    get: (key) => jsonByKey.has(key) ? JSON.parse(jsonByKey.get(key)!) : undefined,
    set: (key, value) => setMany([[key, value]]),
    setMany,
    delete(key): void {
      if (jsonByKey.delete(key)) send({ kind: "delete", key });
    },
    keys: () => [...jsonByKey.keys()].sort(),
  };
}

function nameOf(topic: Topic): string {
  return typeof topic === "string" ? topic : topic.name;
}

/** Returns a replacement for a method of `ctx` that a sandboxed plugin may not call. */
function builtInOnly(operation: string): () => never {
  return () => {
    throw builtInOnlyError(operation);
  };
}

function builtInOnlyError(operation: string): Problem {
  return new Problem(403, {
    code: "built-in-only",
    cause: `A sandboxed plugin cannot ${operation}. Only a built-in one can.`,
  });
}
