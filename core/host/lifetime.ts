import type { Route, RouteHandler } from "../routes/route.ts";
import { after, every } from "../util/timers.ts";
import type { PluginContext } from "./plugin.ts";
import type { PluginRun } from "./plugin_run.ts";

/**
 * Returns the members of `ctx` that depend only on the run. Built-in and sandboxed plugins share
 * these.
 */
export function lifetimeOf(
  run: PluginRun,
  routes: readonly Route[] | undefined,
): Pick<PluginContext, "signal" | "after" | "every" | "onStop" | "onConfig" | "serve"> {
  return {
    signal: run.signal,
    after(delayMs, callback): Disposable {
      const timer: Disposable = run.hold(after(delayMs, () => {
        timer[Symbol.dispose]();
        run.guard(callback);
      }));
      return timer;
    },
    every: (intervalMs, callback) =>
      run.hold(every(intervalMs, (tick) => run.guard(() => callback(tick)))),
    onStop: (cleanup) => run.onStop(cleanup),
    onConfig(apply, check): Disposable {
      const listener = { apply, check };
      run.configListeners.add(listener);
      return { [Symbol.dispose]: () => void run.configListeners.delete(listener) };
    },
    serve(route, handler): void {
      if (!routes?.includes(route)) {
        throw new Error(`Cannot serve ${route.method} ${route.path}: list it in "routes" first`);
      }
      run.handlers.set(route, handler as RouteHandler);
    },
  };
}
