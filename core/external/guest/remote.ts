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
import { demand } from "../manifest.ts";
import { type Failure, type Lists, toProblem } from "../protocol.ts";
import type { StateCopy } from "../state_copy.ts";
import { send } from "./send.ts";

/** The service as a plugin's process sees it: what it has been told, and what it has asked for. */
export class Remote {
  readonly lists: Lists = { lights: [], devices: [], actions: [] };
  /** The plugin's actions, by the numbers that the service calls them. */
  readonly offered = new Map<number, ActionDefinition>();
  #run: PluginRun;
  #listeners = new Listeners();
  #running = new Map<number, PromiseWithResolvers<void>>();
  #lastId = 0;

  constructor(run: PluginRun) {
    this.#run = run;
  }

  /** Hands an event to the plugin's listeners. */
  deliver(event: BusEvent): void {
    for (const entry of this.#listeners.of(event.type)) this.#run.guard(() => entry.call(event));
  }

  /** Settles a call of `ctx.actions.run`. */
  ran(id: number, failure: Failure | undefined): void {
    if (failure) this.#running.get(id)?.reject(toProblem(failure));
    else this.#running.get(id)?.resolve();
    this.#running.delete(id);
  }

  /** The `ctx` of `plugin`. */
  context(plugin: Plugin, permissions: string[], state: StateCopy): PluginContext {
    const { lists } = this;
    const grant = { id: plugin.id, permissions };
    const run = this.#run;
    const lifetime = lifetimeOf(run, plugin.routes);
    return {
      ...lifetime,
      id: plugin.id,
      get config(): unknown {
        return run.config;
      },
      onConfig: (apply, check) => {
        const id = ++this.#lastId;
        const held = new DisposableStack();
        held.use(lifetime.onConfig(apply, check));
        send({ kind: "takeConfig", id });
        held.defer(() => send({ kind: "release", id }));
        return held;
      },
      saveConfig: forbidden("change its own config"),
      onBackup: forbidden("hear of a backup"),
      openJob: forbidden("use the service's worker"),
      service: { allowCommands: false },
      state: stateOf(state),

      on: (topic, listener, options) => {
        demand(grant, "listen", nameOf(topic));
        return this.#listen(nameOf(topic), listener as Listener, options);
      },
      emit(topic: Topic, payload?: unknown, options?: { time?: number }): void {
        if (options?.time !== undefined) forbidden("set the time of an event")();
        demand(grant, "emit", nameOf(topic));
        send({ kind: "emit", type: nameOf(topic), payload });
      },
      relay: forbidden("emit for another source"),
      makePublic: (event) => event,

      log: (message, level) =>
        send({ kind: "log", text: String(message), level: LOG_LEVELS.find((l) => l === level) }),
      notice: (message) => send({ kind: "notice", text: message ?? "" }),
      fail: (error) => send({ kind: "fail", text: messageOf(error) }),

      lights: {
        list: () => [...lists.lights],
        reach: forbidden("ask what a name reaches"),
        claim: (options) => this.#claim(options),
      },
      actions: {
        list: () => [...lists.actions],
        get: (name) => lists.actions.find((action) => action.name === name),
        add: (action) => this.#offer(action),
        run: async (name, amount = 1) => {
          demand(grant, "action", name);
          const id = ++this.#lastId;
          send({ kind: "run", id, name, amount });
          await this.#running.getOrInsert(id, Promise.withResolvers()).promise;
        },
      },
      devices: {
        list: () => [...lists.devices],
        get: (id) => lists.devices.find((device) => device.id === id),
        add: forbidden("add a device"),
        need: forbidden("open a device"),
        grab: forbidden("grab a device"),
        openOutput: forbidden("send input to the system"),
        offerOutput: forbidden("send input to the system"),
      },
      desktop: {
        state: forbidden("see the desktop"),
        recentApps: forbidden("see the desktop"),
        watch: forbidden("see the desktop"),
        run: forbidden("run a program"),
        offer: forbidden("speak for the desktop"),
      },
      plugins: {
        list: forbidden("list other plugins"),
        withRole: forbidden("list other plugins"),
        setEnabled: forbidden("switch other plugins"),
        configure: forbidden("configure other plugins"),
        call: forbidden("call other plugins"),
      },
    };
  }

  #listen(
    pattern: string,
    listener: Listener,
    { position = "last", once }: Parameters<PluginContext["on"]>[2] = {},
  ): Disposable {
    const remove = (): void => void this.#listeners.remove((other) => other === entry);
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
        lights.forEach((light, at) => set(light, pattern(at, lights.length))),
      unset: (light) => send({ kind: "unset", id, light }),
      [Symbol.dispose]: release,
    };
  }

  #offer(action: ActionDefinition): Disposable {
    const id = ++this.#lastId;
    send({ ...action, kind: "offer", id });
    this.offered.set(id, action);
    return {
      [Symbol.dispose]: () => void (this.offered.delete(id) && send({ kind: "release", id })),
    };
  }
}

/** The service stores each write before it reads on, and so before any answer that follows it. */
function stateOf(copy: StateCopy): State {
  const setMany: State["setMany"] = (given) => {
    const entries = Array.from(given, ([key, value]): [string, unknown] => [key, value]);
    copy.set(entries, () => send({ kind: "store", entries }));
  };
  return {
    get: (key) => copy.texts.has(key) ? JSON.parse(copy.texts.get(key)!) : undefined,
    set: (key, value) => setMany([[key, value]]),
    setMany,
    delete: (key) => void (copy.texts.delete(key) && send({ kind: "delete", key })),
    keys: () => [...copy.texts.keys()].sort(),
  };
}

function nameOf(topic: Topic): string {
  return typeof topic === "string" ? topic : topic.name;
}

function forbidden(what: string): () => never {
  return () => {
    throw new Problem(403, `A sandboxed plugin cannot ${what}. Only a built-in one can.`);
  };
}
