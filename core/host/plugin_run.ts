import type { Route, RouteHandler } from "../routes/route.ts";
import { withTimeout } from "../util/timers.ts";

/** How long one of a plugin's `onStop` functions may take. */
export const STOP_TIMEOUT_MS = 2000;

/** The functions that a plugin has passed to `ctx.onConfig`. */
export interface ConfigListener {
  apply(previous: unknown): unknown;
  check?(next: unknown): unknown;
}

/**
 * One run of a plugin, from its start to its stop. It tracks the resources that must be released at
 * the stop.
 */
export class PluginRun {
  readonly handlers = new Map<Route, RouteHandler>();
  readonly configListeners = new Set<ConfigListener>();
  config: unknown;
  #abort = new AbortController();
  #cleanups = new Set<() => unknown>();
  #report: (error: unknown) => void;
  #ended = false;
  #reconfiguring = false;

  /** `report` is called with the error of every callback that fails. */
  constructor(report: (error: unknown) => void) {
    this.#report = report;
  }

  /** Aborts when the run begins to stop. */
  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  /** Whether the run has finished stopping. */
  get ended(): boolean {
    return this.#ended;
  }

  /** Whether the plugin takes a new config without a restart. */
  get acceptsConfigInPlace(): boolean {
    return this.configListeners.size > 0;
  }

  /** Whether a call of `checkAndApplyConfig` has yet to finish. */
  get isReconfiguring(): boolean {
    return this.#reconfiguring;
  }

  /** Has the plugin check a new config and start using it. If it throws, the old one stays. */
  async checkAndApplyConfig(config: unknown): Promise<void> {
    this.#reconfiguring = true;
    try {
      for (const { check } of this.configListeners) await check?.(config);
      if (!this.signal.aborted) await this.applyConfig(config);
    } finally {
      this.#reconfiguring = false;
    }
  }

  /** Gives the plugin a config without its checks. If a listener throws, the others are undone. */
  async applyConfig(config: unknown): Promise<void> {
    const previous = this.config;
    const applied: ConfigListener[] = [];
    this.config = config;
    try {
      for (const listener of this.configListeners) {
        await listener.apply(previous);
        applied.push(listener);
      }
    } catch (error) {
      this.config = previous;
      for (const { apply } of applied) await Promise.try(apply, config).catch(this.#report);
      throw error;
    }
  }

  /**
   * Calls `cleanup` when the run stops. If it has stopped already, as after a start that timed out,
   * calls it at once.
   */
  onStop(cleanup: () => unknown): void {
    if (this.#ended) this.guard(cleanup);
    else this.#cleanups.add(cleanup);
  }

  /** Disposes `resource` on stop, unless the plugin does so first. */
  hold<T extends Disposable>(resource: T): T {
    const dispose = resource[Symbol.dispose].bind(resource);
    let held = true;
    const release = (): void => {
      if (!held) return;
      held = false;
      this.#cleanups.delete(release);
      dispose();
    };
    resource[Symbol.dispose] = release;
    this.onStop(release);
    return resource;
  }

  /** Calls the plugin's `callback`, reporting a throw or a rejection. */
  guard(callback: () => unknown): void {
    try {
      const result = callback();
      if (result instanceof Promise) result.catch(this.#report);
    } catch (error) {
      this.#report(error);
    }
  }

  /** Runs the cleanups, the latest first. If one fails, the others still run. */
  async stop(): Promise<void> {
    this.#abort.abort();
    while (this.#cleanups.size > 0) {
      for (const cleanup of [...this.#cleanups].reverse()) {
        if (!this.#cleanups.delete(cleanup)) continue;
        try {
          const result = cleanup();
          if (!(result instanceof Promise)) continue;
          await withTimeout(result, STOP_TIMEOUT_MS, `did not stop within ${STOP_TIMEOUT_MS} ms`);
        } catch (error) {
          this.#report(error);
        }
      }
    }
    this.#ended = true;
  }
}
