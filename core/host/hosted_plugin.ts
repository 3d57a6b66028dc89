import { answer } from "../routes/answer.ts";
import type { Caller, Route } from "../routes/route.ts";
import { messageOf, Problem } from "../util/problem.ts";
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
/** How many changes may wait their turn on one plugin. */
export const MAX_WAITING_CHANGES = 2000;
/** The first wait before a plugin that could not start is tried again, and the longest. */
export const [FIRST_RETRY_MS, MAX_RETRY_MS] = [1000, 30_000];

const TOO_SLOW = `it did not start within ${START_TIMEOUT_MS / 1000} s`;

/** How a config is changed. */
export interface ConfigureOptions {
  /** Whether the change is the whole config, and no merge patch. */
  replace?: boolean;
  /** An `If-Match` header. Unless it names the config as it is, the change gets a 412. */
  ifMatch?: string | null;
}

/** One plugin's lifecycle. Its transitions run one at a time, in the order asked. */
export class HostedPlugin {
  readonly definition: Plugin;
  #core: Services;
  #plugins: PluginContext["plugins"];
  #external: External | undefined;
  #schema: ConfigSchema;
  #enabled: boolean;
  #config: unknown;
  /** What is shown of the config, worked out when it is first asked for. */
  #shown: { config: unknown; etag: string } | undefined;
  #retry: Disposable | undefined;
  #run: PluginRun | undefined;
  #error: string | undefined;
  #notice: string | undefined;
  #retired = false;
  #turn: Promise<unknown> = Promise.resolve();
  #waiting = 0;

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
    return {
      id,
      title,
      description,
      icon,
      enabled: this.#enabled,
      state: this.#run ? "running" : error === undefined ? "stopped" : "failed",
      error,
      notice: this.#notice,
      ...this.#shown ??= { config: this.#schema.mask(this.#config), etag: newEtag() },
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
    return this.#inTurn(async () => {
      if (this.#enabled && !this.#run) await this.#start(this.#config);
    });
  }

  /** Stops the plugin for good, and leaves its enabled flag as it is. */
  async retire(): Promise<void> {
    this.#retired = true;
    this.#turn = this.#turn.then(() => this.#stop());
    await this.#turn;
  }

  /** Turns the plugin on, off, or to the opposite. Enabling a failed plugin tries it again. */
  setEnabled(wanted: boolean | "toggle"): Promise<PluginStatus> {
    return this.#inTurn(async () => {
      const enabled = wanted === "toggle" ? !this.#enabled : wanted;
      if (enabled) this.#external?.requireApproval();
      this.#core.store.saveSettings(this.definition.id, { enabled });
      if (enabled === this.#enabled && enabled === !!this.#run) return this.status;
      this.#enabled = enabled;
      await (enabled ? this.#start(this.#config) : this.#stop());
      return this.#announce();
    });
  }

  /** Approves an external plugin's permissions, and starts it if it was waiting for that. */
  approve(permissions: readonly string[]): Promise<PluginStatus> {
    return this.#inTurn(async () => {
      if (!this.#external) {
        throw new Problem(409, `The plugin ${this.definition.id} is built in. Just enable it.`);
      }
      this.#external.approve(permissions);
      if (this.#enabled && !this.#run) await this.#start(this.#config);
      return this.#announce();
    });
  }

  /**
   * Patches or replaces the config; a function makes the change from the config as it then is. If
   * the new one cannot be stored or used, the old one runs on.
   */
  configure(
    change: unknown,
    { replace = false, ifMatch }: ConfigureOptions = {},
  ): Promise<PluginStatus> {
    return this.#inTurn(async () => {
      if (ifMatch) requireMatch(ifMatch, this.status);
      const body = typeof change === "function" ? await change(this.#config) : change;
      const checked = await this.#schema.change(this.#config, { body, replace });
      await this.#save(checked);
      this.#config = checked.config;
      if (checked.isChanged) this.#shown = { config: checked.masked, etag: newEtag() };
      // Storing, announcing and answering each copy the config, which may be large.
      await yieldToInput();
      const status = this.#announce();
      await yieldToInput();
      return status;
    });
  }

  /** Answers one of the plugin's routes, after any change that is under way. */
  async answer(
    route: Route,
    request: Request,
    params: Record<string, string>,
    caller?: Caller,
  ): Promise<Response> {
    // A call from another plugin's start or stop waits too; their timeouts break any cycle.
    while (this.#waiting > 0 && !this.#run) await this.#turn;
    const { id } = this.definition;
    const run = this.#run;
    const off = (): Problem => {
      const hasFailed = this.#error !== undefined;
      return new Problem(409, {
        code: hasFailed ? "plugin-failed" : "plugin-off",
        cause: `The plugin ${id} ${hasFailed ? `has failed (${this.#error})` : "is off"}.`,
        fix: `POST /api/plugins/${id}/enable.`,
        commands: [`blinkbus enable ${id}`],
      });
    };
    if (!run) throw off();
    return await answer(
      route,
      (validated) => {
        // The plugin may have been stopped or restarted while the body was arriving.
        const handler = this.#run?.handlers.get(route);
        if (handler) return handler(validated);
        throw this.#run ? new Problem(501, `The plugin ${id} does not serve this route.`) : off();
      },
      request,
      params,
      caller,
    );
  }

  #inTurn<T>(transition: () => Promise<T>): Promise<T> {
    const { id } = this.definition;
    if (this.#retired) return Promise.reject(new Problem(503, `The plugin ${id} is unloading.`));
    if (this.#waiting >= MAX_WAITING_CHANGES) {
      const detail = `${MAX_WAITING_CHANGES} changes to ${id} are waiting already. Try again.`;
      return Promise.reject(new Problem(429, detail));
    }
    this.#waiting++;
    const result = this.#turn.then(transition).finally(() => this.#waiting--);
    this.#turn = result.catch(() => {});
    return result;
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
      if (run?.takesConfig) await withTimeout(run.reconfigure(config), START_TIMEOUT_MS, TOO_SLOW);
      else await this.#restart(config);
      if (this.#error !== undefined) throw new Error(this.#error);
    } catch (error) {
      // A run that is still busy with the new config cannot be given the old one back.
      if (!this.#run || this.#run.isReconfiguring) await this.#restart(this.#config);
      this.#announce();
      if (error instanceof Problem && error.status === 422) throw error;
      throw new Problem(422, `The config was not changed, as it cannot start: ${messageOf(error)}`);
    }
  }

  /** Takes back a config that the plugin has adopted. */
  async #revert(): Promise<void> {
    const restart = (): Promise<void> => this.#restart(this.#config);
    if (this.#run?.takesConfig) {
      await withTimeout(this.#run.apply(this.#config), START_TIMEOUT_MS, TOO_SLOW).catch(restart);
    } else await restart();
    this.#announce();
  }

  async #restart(config: unknown): Promise<void> {
    await this.#stop();
    await this.#start(config);
  }

  async #start(config: unknown, retryMs = FIRST_RETRY_MS): Promise<void> {
    const { id } = this.definition;
    const run = new PluginRun((error) => this.#core.log.write("error", id, messageOf(error)));
    this.#retry?.[Symbol.dispose]();
    try {
      run.config = this.#schema.parse(config);
      const ctx = createContext(this.#core, this.definition, run, {
        plugins: this.#plugins,
        notice: (message) => this.#setNotice(run, message),
        fail: (error) => this.#failRun(run, error),
        saveConfig: (update, ifMatch) => this.configure(update, { replace: true, ifMatch }),
      });
      await withTimeout(this.definition.start(ctx), START_TIMEOUT_MS, TOO_SLOW);
      this.#run = run;
      this.#error = undefined;
    } catch (error) {
      await run.stop();
      this.#markFailed(error);
      if (this.#mayPass(error)) this.#retry = after(retryMs, () => this.#startAgain(retryMs));
    }
  }

  /** A bad config stays bad, and so does a user's code, unless it wanted what another had. */
  #mayPass(error: unknown): boolean {
    if (this.#external) return /already in use|did not (load|start) within/i.test(messageOf(error));
    return !(error instanceof Problem && error.status === 422);
  }

  #startAgain(waitedMs: number): void {
    const retry = this.#retry;
    this.#inTurn(async () => {
      if (retry !== this.#retry || this.#run) return;
      const error = this.#error;
      await this.#start(this.#config, Math.min(2 * waitedMs, MAX_RETRY_MS));
      if (this.#run) this.#core.log.write("info", this.definition.id, "It has started after all.");
      if (this.#error !== error) this.#announce();
    }).catch(() => {});
  }

  async #stop(): Promise<void> {
    const run = this.#run;
    this.#retry?.[Symbol.dispose]();
    this.#run =
      this.#retry =
      this.#error =
      this.#notice =
        undefined;
    await run?.stop();
  }

  #failRun(run: PluginRun, error: unknown): void {
    this.#inTurn(async () => {
      if (this.#run !== run) return;
      await this.#stop();
      this.#markFailed(error);
      this.#announce();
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
    if (this.#run === run) this.#announce();
  }

  #announce(): PluginStatus {
    const status = this.status;
    this.#core.bus.emit("plugin.changed", status);
    return status;
  }
}
