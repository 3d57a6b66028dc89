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
import type { Plugin, PluginContext } from "./plugin.ts";
import { PluginRun } from "./plugin_run.ts";
import type { Services } from "./services.ts";
import type { PluginStatus } from "./status.ts";

/** How long a plugin's `start` may take. */
export const START_TIMEOUT_MS = 10_000;
/** How many starts, stops and saves may be queued for one plugin. */
export const MAX_WAITING_CHANGES = 2000;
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
  #core: Services;
  #plugins: PluginContext["plugins"];
  #external: External | undefined;
  #schema: ConfigSchema;
  #enabled: boolean;
  #config: unknown;
  /** The masked config and its ETag, computed on first use. */
  #public: { config: unknown; etag: string } | undefined;
  #retryTimer: Disposable | undefined;
  #run: PluginRun | undefined;
  #error: string | undefined;
  #notice: string | undefined;
  #retired = false;
  #queue: Promise<unknown> = Promise.resolve();
  #queueLength = 0;

  constructor(
    core: Services,
    plugins: PluginContext["plugins"],
    definition: Plugin,
    external?: External,
  ) {
    const stored = core.store.settings(definition.id);
    this.definition = definition;
    this.#core = core;
    this.#plugins = plugins;
    this.#external = external;
    const { config, configUrl } = definition;
    this.#schema = external?.schema ??
      (configUrl ? new LargeConfigSchema(config, configUrl, core.jobs) : new ConfigSchema(config));
    this.#enabled = stored.enabled ?? definition.enabledByDefault ?? false;
    this.#config = this.#schema.fill(stored.config ?? {});
  }

  get status(): PluginStatus {
    const { id, title, description, icon = "plug", role, group } = this.definition;
    const error = this.#error ?? this.#external?.error;
    const stoppedState = error === undefined ? "stopped" : "failed";
    this.#public ??= { config: this.#schema.mask(this.#config), etag: newEtag() };
    return {
      id,
      title,
      description,
      icon,
      enabled: this.#enabled,
      state: this.#run ? "running" : stoppedState,
      error,
      notice: this.#notice,
      ...this.#public,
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
    return this.#enqueue(async () => {
      if (this.#enabled && !this.#run) await this.#start(this.#config);
    });
  }

  /** Stops the plugin and refuses further operations. Its stored enabled flag does not change. */
  async retire(): Promise<void> {
    this.#retired = true;
    this.#queue = this.#queue.then(() => this.#stop());
    await this.#queue;
  }

  /** Turns the plugin on or off. Enabling a failed plugin retries its start. */
  setEnabled(wanted: boolean | "toggle"): Promise<PluginStatus> {
    return this.#enqueue(async () => {
      const enabled = wanted === "toggle" ? !this.#enabled : wanted;
      if (enabled) this.#external?.requireApproval();
      this.#core.store.saveSettings(this.definition.id, { enabled });
      if (enabled === this.#enabled && enabled === !!this.#run) return this.status;
      this.#enabled = enabled;
      await (enabled ? this.#start(this.#config) : this.#stop());
      return this.#emitChanged();
    });
  }

  /** Approves an external plugin's permissions, and starts it if it was waiting for that. */
  approve(permissions: readonly string[]): Promise<PluginStatus> {
    return this.#enqueue(async () => {
      if (!this.#external) {
        throw new Problem(409, {
          code: "plugin-built-in",
          cause: `The plugin ${this.definition.id} is built in.`,
          fix: "It needs no approval, so just enable it.",
        });
      }
      this.#external.approve(permissions);
      if (this.#enabled && !this.#run) await this.#start(this.#config);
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
    return this.#enqueue(async () => {
      if (ifMatch) requireMatch(ifMatch, this.status);
      const body = typeof change === "function" ? await change(this.#config) : change;
      const checked = await this.#schema.change(this.#config, { body, replace });
      await this.#save(checked);
      this.#config = checked.config;
      if (checked.isChanged) this.#public = { config: checked.masked, etag: newEtag() };
      // Storing, announcing and answering each copy the config, which may be large.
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
    while (this.#queueLength > 0 && !this.#run) await this.#queue;
    const { id } = this.definition;
    if (!this.#run) throw this.#notRunning();

    return await answer(
      route,
      (validated) => {
        // The plugin may have been stopped or restarted while the body was arriving.
        const handler = this.#run?.handlers.get(route);
        if (handler) return handler(validated);
        if (!this.#run) throw this.#notRunning();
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

  /** Runs `operation` after those that are already queued. */
  async #enqueue<T>(operation: () => Promise<T>): Promise<T> {
    const { id } = this.definition;
    if (this.#retired) {
      throw new Problem(503, { code: "plugin-unloading", cause: `The plugin ${id} is unloading.` });
    }
    if (this.#queueLength >= MAX_WAITING_CHANGES) {
      throw new Problem(429, {
        code: "plugin-busy",
        cause: `${MAX_WAITING_CHANGES} changes to ${id} are waiting already.`,
        fix: "Try again.",
      });
    }

    this.#queueLength++;
    const result = this.#queue.then(operation).finally(() => this.#queueLength--);
    this.#queue = result.catch(() => {});
    return await result;
  }

  /**
   * Starts using a config and then stores it, or throws and leaves the old one in use. In this
   * order, neither a backup nor a crash can keep a config that the plugin refuses.
   */
  async #save({ config, json, isChanged }: CheckedConfig): Promise<void> {
    const { store } = this.#core;
    const mustAdopt = this.#enabled && (isChanged || !this.#run);
    if (mustAdopt) {
      store.requireRoomFor(json);
      await yieldToInput();
      await this.#adopt(config);
      await yieldToInput();
    }
    try {
      store.saveSettings(this.definition.id, { config });
    } catch (error) {
      if (mustAdopt) await this.#revert();
      throw error;
    }
  }

  /** Runs the plugin with `config`, or throws a 422 and runs it as before. */
  async #adopt(config: unknown): Promise<void> {
    const run = this.#run;
    try {
      if (run?.takesConfig) {
        await withTimeout(run.reconfigure(config), START_TIMEOUT_MS, START_TIMED_OUT);
      } else await this.#restart(config);
      if (this.#error !== undefined) throw new Error(this.#error);
    } catch (error) {
      // A run that is still busy with the new config cannot be given the old one back.
      if (!this.#run || this.#run.isReconfiguring) await this.#restart(this.#config);
      this.#emitChanged();
      if (error instanceof Problem && error.status === 422) throw error;
      throw new Problem(422, {
        code: "config-refused",
        cause: `The config was not changed, as it cannot start: ${messageOf(error)}`,
      });
    }
  }

  /** Takes back a config that the plugin has adopted. */
  async #revert(): Promise<void> {
    const restart = (): Promise<void> => this.#restart(this.#config);
    if (this.#run?.takesConfig) {
      await withTimeout(this.#run.apply(this.#config), START_TIMEOUT_MS, START_TIMED_OUT).catch(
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
    const run = new PluginRun((error) => this.#core.log.write("error", id, messageOf(error)));
    this.#retryTimer?.[Symbol.dispose]();
    try {
      run.config = this.#schema.parse(config);
      const ctx = createContext(this.#core, this.definition, run, {
        plugins: this.#plugins,
        notice: (message) => this.#setNotice(run, message),
        fail: (error) => this.#failRun(run, error),
        saveConfig: (update, ifMatch) => this.configure(update, { replace: true, ifMatch }),
      });
      await withTimeout(this.definition.start(ctx), START_TIMEOUT_MS, START_TIMED_OUT);
      this.#run = run;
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
    this.#enqueue(async () => {
      if (retry !== this.#retryTimer || this.#run) return;
      const error = this.#error;
      await this.#start(this.#config, Math.min(2 * waitedMs, MAX_RETRY_MS));
      if (this.#run) {
        this.#core.log.write("info", this.definition.id, "It has started after a retry.");
      }
      if (this.#error !== error) this.#emitChanged();
    }).catch(() => {});
  }

  async #stop(): Promise<void> {
    const run = this.#run;
    this.#retryTimer?.[Symbol.dispose]();
    this.#retryTimer = undefined;
    this.#run = undefined;
    this.#error = undefined;
    this.#notice = undefined;

    await run?.stop();
  }

  #failRun(run: PluginRun, error: unknown): void {
    this.#enqueue(async () => {
      if (this.#run !== run) return;
      await this.#stop();
      this.#markFailed(error);
      this.#emitChanged();
    }).catch(() => {});
  }

  #markFailed(error: unknown): void {
    this.#notice = undefined;
    if (messageOf(error) === this.#error) return;
    this.#error = messageOf(error);
    this.#core.log.write("error", this.definition.id, `failed: ${this.#error}`);
  }

  #setNotice(run: PluginRun, message: string | undefined): void {
    if (run.signal.aborted || message === this.#notice) return;
    this.#notice = message;
    if (message) this.#core.log.write("warn", this.definition.id, message);
    if (this.#run === run) this.#emitChanged();
  }

  #emitChanged(): PluginStatus {
    const status = this.status;
    this.#core.bus.emit("plugin.changed", status);
    return status;
  }
}
