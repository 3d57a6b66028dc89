import { answer } from "../routes/answer.ts";
import type { Caller, Route } from "../routes/route.ts";
import { detailsOf, messageOf, Problem } from "../util/problem.ts";
import { yieldToInput } from "../util/slices.ts";
import { after, withTimeout } from "../util/timers.ts";
import { type CheckedConfig, ConfigSchema } from "./config.ts";
import { createContext } from "./context.ts";
import type { External } from "./external.ts";
import { newEtag, requireMatch } from "./etag.ts";
import { LargeConfigSchema } from "./large_config.ts";
import { OperationQueue } from "./operation_queue.ts";
import type { Plugin, PluginContext } from "./plugin.ts";
import { PluginRun } from "./plugin_run.ts";
import type { Services } from "./services.ts";
import type { PluginStatus } from "./status.ts";

/** How long a plugin's `start` may take. */
export const START_TIMEOUT_MS = 10_000;
/** The delay before a plugin that could not start is retried. It doubles with each attempt. */
export const FIRST_RETRY_MS = 1000;
/** The longest delay between retries. */
export const MAX_RETRY_MS = 30_000;

const START_TIMED_OUT = new Problem(504, {
  code: "plugin-start-timeout",
  cause: `it did not start within ${START_TIMEOUT_MS / 1000} s`,
});
/** The errors after which an external plugin's start is retried. */
const TEMPORARY_ERRORS = ["plugin-start-timeout", "address-in-use"];

/** How a config is changed. */
export interface ConfigureOptions {
  /** Whether the change is the whole config. Otherwise it is a JSON merge patch. */
  replace?: boolean;
  /** An `If-Match` header. The change gets a 412 unless this has the current config's ETag. */
  ifMatch?: string | null;
}

/** Starts, stops and configures one plugin. These operations are queued, and run one at a time. */
export class HostedPlugin {
  readonly definition: Plugin;
  #services: Services;
  #plugins: PluginContext["plugins"];
  #external: External | undefined;
  #schema: ConfigSchema;
  #enabled: boolean;
  #config: unknown;
  /** The masked config and its ETag, computed on first use. */
  #masked: { config: unknown; etag: string } | undefined;
  #retryTimer: Disposable | undefined;
  /** The plugin's current run. It is undefined unless the plugin has started successfully. */
  #currentRun: PluginRun | undefined;
  /** Why the plugin has failed. */
  #error: string | undefined;
  #notice: string | undefined;
  #queue: OperationQueue;

  constructor(
    services: Services,
    plugins: PluginContext["plugins"],
    definition: Plugin,
    external?: External,
  ) {
    const stored = services.store.settings(definition.id);
    this.definition = definition;
    this.#services = services;
    this.#plugins = plugins;
    this.#external = external;
    this.#queue = new OperationQueue(definition.id);
    const { config, configUrl } = definition;
    this.#schema = external?.schema ??
      (configUrl
        ? new LargeConfigSchema(config, configUrl, services.jobs)
        : new ConfigSchema(config));
    this.#enabled = stored.enabled ?? definition.enabledByDefault ?? false;
    this.#config = this.#schema.withDefaults(stored.config ?? {});
  }

  get status(): PluginStatus {
    const { id, title, description, icon = "plug", role, group } = this.definition;
    const error = this.#error ?? this.#external?.error;
    const stoppedState = error === undefined ? "stopped" : "failed";
    this.#masked ??= { config: this.#schema.mask(this.#config), etag: newEtag() };
    return {
      id,
      title,
      description,
      icon,
      enabled: this.#enabled,
      state: this.#currentRun ? "running" : stoppedState,
      error,
      notice: this.#notice,
      ...this.#masked,
      role,
      group,
      configSchema: this.#schema.json,
      ...this.#external && { external: this.#external.status() },
    };
  }

  /** The config with its secrets, which only an admin may be given. */
  get unmaskedConfig(): unknown {
    return this.#config;
  }

  /** Starts the plugin if it is enabled. */
  boot(): Promise<void> {
    return this.#queue.add(async () => {
      if (this.#enabled && !this.#currentRun) await this.#start(this.#config);
    });
  }

  /** Stops the plugin and refuses further operations. Its stored enabled flag does not change. */
  unload(): Promise<void> {
    return this.#queue.close(() => this.#stop());
  }

  /** Turns the plugin on or off. Enabling a failed plugin retries its start. */
  setEnabled(wanted: boolean | "toggle"): Promise<PluginStatus> {
    return this.#queue.add(async () => {
      const enabled = wanted === "toggle" ? !this.#enabled : wanted;
      if (enabled) this.#external?.requireApproval();
      this.#services.store.saveSettings(this.definition.id, { enabled });
      const isRunning = this.#currentRun !== undefined;
      if (this.#enabled === enabled && isRunning === enabled) return this.status;
      this.#enabled = enabled;
      await (enabled ? this.#start(this.#config) : this.#stop());
      return this.#emitChanged();
    });
  }

  /** Approves an external plugin's permissions, and starts it if it was waiting for that. */
  approve(permissions: readonly string[]): Promise<PluginStatus> {
    return this.#queue.add(async () => {
      if (!this.#external) {
        throw new Problem(409, {
          code: "plugin-built-in",
          cause: `The plugin ${this.definition.id} is built in.`,
          fix: "It needs no approval, so just enable it.",
        });
      }
      this.#external.approve(permissions);
      if (this.#enabled && !this.#currentRun) await this.#start(this.#config);
      return this.#emitChanged();
    });
  }

  /**
   * Patches or replaces the config. If `change` is a function, it is called with the current config
   * once earlier operations have finished. If the new config cannot be used or stored, the old one
   * stays in use.
   */
  configure(
    change: unknown,
    { replace = false, ifMatch }: ConfigureOptions = {},
  ): Promise<PluginStatus> {
    return this.#queue.add(async () => {
      if (ifMatch) requireMatch(ifMatch, this.status);
      const body = typeof change === "function" ? await change(this.#config) : change;
      const checked = await this.#schema.change(this.#config, { body, replace });
      await this.#save(checked);
      this.#config = checked.config;
      if (checked.isChanged) this.#masked = { config: checked.masked, etag: newEtag() };
      // The store, the event and the response each serialise the config, which may be large. Keys
      // are handled in between.
      await yieldToInput();
      const status = this.#emitChanged();
      await yieldToInput();
      return status;
    });
  }

  /**
   * Handles a request to one of the plugin's routes. If the plugin is starting or restarting, waits
   * for that first.
   */
  async answer(
    route: Route,
    request: Request,
    params: Record<string, string>,
    caller?: Caller,
  ): Promise<Response> {
    // Two plugins that call each other while starting wait here until one of their starts times
    // out.
    while (this.#queue.isBusy && !this.#currentRun) await this.#queue.settled;
    const { id } = this.definition;
    if (!this.#currentRun) throw this.#notRunning();

    return await answer(
      route,
      (validated) => {
        // The plugin may have been stopped or restarted while the body was arriving.
        const handler = this.#currentRun?.handlers.get(route);
        if (handler) return handler(validated);
        if (!this.#currentRun) throw this.#notRunning();
        throw new Problem(501, {
          code: "route-not-served",
          cause: `The plugin ${id} does not serve this route.`,
        });
      },
      request,
      params,
      caller,
    );
  }

  #notRunning(): Problem {
    const { id } = this.definition;
    const hasFailed = this.#error !== undefined;
    return new Problem(409, {
      code: hasFailed ? "plugin-failed" : "plugin-off",
      cause: `The plugin ${id} ${hasFailed ? `has failed (${this.#error})` : "is off"}.`,
      fix: `POST /api/plugins/${id}/enable.`,
      commands: [`blinkbus enable ${id}`],
    });
  }

  /**
   * Gives the plugin a new config, and stores it only if the plugin accepts it. A backup or a crash
   * can therefore never preserve a refused config. On any error, the old config stays in use.
   */
  async #save({ config, json, isChanged }: CheckedConfig): Promise<void> {
    const { store } = this.#services;
    const mustSwitch = this.#enabled && (isChanged || !this.#currentRun);
    if (mustSwitch) {
      store.requireRoomFor(json);
      await yieldToInput();
      await this.#switchTo(config);
      await yieldToInput();
    }
    try {
      store.saveSettings(this.definition.id, { config }, json);
    } catch (error) {
      if (mustSwitch) await this.#revert();
      throw error;
    }
  }

  /** Switches the plugin to `config`. If that fails, restores the old config and throws a 422. */
  async #switchTo(config: unknown): Promise<void> {
    const run = this.#currentRun;
    try {
      if (run?.acceptsConfigInPlace) {
        await withTimeout(run.checkAndApplyConfig(config), START_TIMEOUT_MS, START_TIMED_OUT);
      } else await this.#restart(config);
      if (this.#error !== undefined) throw new Error(this.#error);
    } catch (error) {
      // A run that is still busy with the new config cannot be given the old one back.
      if (!this.#currentRun || this.#currentRun.isReconfiguring) await this.#restart(this.#config);
      this.#emitChanged();
      if (error instanceof Problem && error.status === 422) throw error;
      throw new Problem(422, {
        code: "config-refused",
        cause: "The config was not changed, because the plugin cannot start with it: " +
          messageOf(error),
      });
    }
  }

  /** Switches the plugin back to the old config, after the new one could not be stored. */
  async #revert(): Promise<void> {
    const restart = (): Promise<void> => this.#restart(this.#config);
    if (this.#currentRun?.acceptsConfigInPlace) {
      await withTimeout(
        this.#currentRun.applyConfig(this.#config),
        START_TIMEOUT_MS,
        START_TIMED_OUT,
      ).catch(
        restart,
      );
    } else await restart();
    this.#emitChanged();
  }

  async #restart(config: unknown): Promise<void> {
    await this.#stop();
    await this.#start(config);
  }

  async #start(config: unknown, retryMs = FIRST_RETRY_MS): Promise<void> {
    const { id } = this.definition;
    const run = new PluginRun((error) => this.#services.log.write("error", id, messageOf(error)));
    this.#retryTimer?.[Symbol.dispose]();
    try {
      run.config = this.#schema.parse(config);
      const ctx = createContext(this.#services, this.definition, run, {
        plugins: this.#plugins,
        notice: (message) => this.#setNotice(run, message),
        fail: (error) => this.#failRun(run, error),
        saveConfig: (update, ifMatch) => this.configure(update, { replace: true, ifMatch }),
      });
      await withTimeout(this.definition.start(ctx), START_TIMEOUT_MS, START_TIMED_OUT);
      this.#currentRun = run;
      this.#error = undefined;
    } catch (error) {
      await run.stop();
      this.#markFailed(error);
      if (this.#shouldRetry(error)) {
        this.#retryTimer = after(retryMs, () => this.#retryStart(retryMs));
      }
    }
  }

  /**
   * Whether a failed start may succeed later. An invalid config will not. An external plugin will
   * not either, unless it timed out or its port was busy.
   */
  #shouldRetry(error: unknown): boolean {
    if (this.#external) return TEMPORARY_ERRORS.includes(detailsOf(error).code);
    return !(error instanceof Problem && error.status === 422);
  }

  #retryStart(waitedMs: number): void {
    const retry = this.#retryTimer;
    this.#queue.add(async () => {
      // A stop or another start may have replaced this retry while it was queued.
      if (retry !== this.#retryTimer || this.#currentRun) return;
      const error = this.#error;
      await this.#start(this.#config, Math.min(2 * waitedMs, MAX_RETRY_MS));
      if (this.#currentRun) {
        this.#services.log.write("info", this.definition.id, "It has started after a retry.");
      }
      if (this.#error !== error) this.#emitChanged();
    }).catch(() => {});
  }

  async #stop(): Promise<void> {
    const run = this.#currentRun;
    this.#retryTimer?.[Symbol.dispose]();
    this.#retryTimer = undefined;
    this.#currentRun = undefined;
    this.#error = undefined;
    this.#notice = undefined;

    await run?.stop();
  }

  #failRun(run: PluginRun, error: unknown): void {
    this.#queue.add(async () => {
      if (this.#currentRun !== run) return;
      await this.#stop();
      this.#markFailed(error);
      this.#emitChanged();
    }).catch(() => {});
  }

  #markFailed(error: unknown): void {
    this.#notice = undefined;
    if (messageOf(error) === this.#error) return;
    this.#error = messageOf(error);
    this.#services.log.write("error", this.definition.id, `failed: ${this.#error}`);
  }

  #setNotice(run: PluginRun, message: string | undefined): void {
    if (run.signal.aborted || message === this.#notice) return;
    this.#notice = message;
    if (message) this.#services.log.write("warn", this.definition.id, message);
    if (this.#currentRun === run) this.#emitChanged();
  }

  #emitChanged(): PluginStatus {
    const status = this.status;
    this.#services.bus.emit("plugin.changed", status);
    return status;
  }
}
