import type { Topic } from "../bus/core_events.ts";
import type { LightClaim } from "../lights/arbiter.ts";
import { lifetimeOf } from "./lifetime.ts";
import type { Plugin, PluginContext } from "./plugin.ts";
import type { PluginRun } from "./plugin_run.ts";
import type { Services } from "./services.ts";

/** Builds the context of one run, through which all that the plugin takes is tied to that run. */
export function createContext(
  { bus, lights, devices, actions, desktop, jobs, store, options, log }: Services,
  { id, routes }: Plugin,
  run: PluginRun,
  own: Pick<PluginContext, "notice" | "fail" | "saveConfig" | "plugins">,
): PluginContext {
  const from = { source: id };
  return {
    id,
    get config(): unknown {
      return run.config;
    },
    ...own,
    ...lifetimeOf(run, routes),
    service: options,
    state: store.state(id),
    onBackup: (save) => run.hold(store.onFlush(() => run.guard(save))),
    openJob: (url, options) => run.hold(jobs.open(url, options)),

    on(topic, listener, { position, once } = {}): Disposable {
      const subscription: Disposable = run.hold(bus.on(
        topic,
        !once ? listener : (event) => {
          subscription[Symbol.dispose]();
          return listener(event);
        },
        { position, owner: id },
      ));
      return subscription;
    },
    emit(topic: Topic, payload?: unknown, options?: { time?: number }): void {
      if (!run.ended) bus.emit(topic, payload, options ? { ...options, ...from } : from);
    },
    relay(origin, { type, payload, time }): void {
      if (!run.ended) bus.emitChecked(type, payload, { source: `${id}:${origin}`, time });
    },
    makePublic: (event) => devices.makePublic(event),
    log: (message, level = "info") => log.write(level, id, message),

    lights: {
      list: () => lights.list(),
      reach: (names) => lights.reach(names),
      claim(options): LightClaim {
        const layer = lights.claim(id, options, () => layer[Symbol.dispose]());
        return run.hold(layer);
      },
    },
    actions: {
      list: () => actions.list(),
      get: (name) => actions.get(name),
      add: (action) => run.hold(actions.add(id, action)),
      run: (name, amount = 1) => actions.run(name, amount, id),
    },
    devices: {
      list: () => devices.list(),
      get: (device) => devices.get(device),
      add: (device) => run.hold(devices.add(id, device)),
      need: (device) => run.hold(devices.need(device)),
      grab: (...wish) => run.hold(devices.grabs.grab(...wish)),
      openOutput: () => run.hold(devices.grabs.openOutput()),
      offerOutput: (open) => run.hold(devices.grabs.offerOutput(open)),
    },
    desktop: {
      state: () => desktop.state,
      recentApps: () => desktop.recentApps,
      watch: (watcher) => run.hold(desktop.watch(() => run.guard(watcher))),
      run: (program, signal) => desktop.run(program, signal),
      offer: (helper) => run.hold(desktop.offer(helper)),
    },
  };
}
