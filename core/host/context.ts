import type { Topic } from "../bus/core_events.ts";
import type { LightClaim } from "../lights/arbiter.ts";
import { lifetimeOf } from "./lifetime.ts";
import type { Plugin, PluginContext } from "./plugin.ts";
import type { PluginRun } from "./plugin_run.ts";
import type { Services } from "./services.ts";

/**
 * Creates the `ctx` for one run of a plugin. Every resource that it hands out is released when that
 * run stops.
 */
export function createContext(
  { bus, lights, devices, actions, desktop, jobs, store, options, log }: Services,
  { id, routes }: Plugin,
  run: PluginRun,
  fromHost: Pick<PluginContext, "notice" | "fail" | "saveConfig" | "plugins">,
): PluginContext {
  const emitOptions = { source: id };
  return {
    id,
    get config(): unknown {
      return run.config;
    },
    ...fromHost,
    ...lifetimeOf(run, routes),
    service: options,
    state: store.state(id),
    onBackup: (save) => run.hold(store.onFlush(() => run.guard(save))),
    openJob: (url, options) => run.hold(jobs.open(url, options)),

    on(topic, listener, { position, once } = {}): Disposable {
      const callOnce: typeof listener = (event) => {
        subscription[Symbol.dispose]();
        return listener(event);
      };
      const subscription: Disposable = run.hold(
        bus.on(topic, once ? callOnce : listener, { position, owner: id }),
      );

      return subscription;
    },
    emit(topic: Topic, payload?: unknown, options?: { time?: number }): void {
      if (!run.ended) {
        bus.emit(topic, payload, options ? { ...options, ...emitOptions } : emitOptions);
      }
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
        const claim = lights.claim(id, options, () => claim[Symbol.dispose]());
        return run.hold(claim);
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
      grab: (...request) => run.hold(devices.grabs.grab(...request)),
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
