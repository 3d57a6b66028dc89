import type { Core } from "../core.ts";
import { answer } from "../routes/answer.ts";
import type { Route } from "../routes/route.ts";
import { messageOf, Problem } from "../util/problem.ts";
import { deadline } from "../util/timers.ts";
import { ConfigSchema } from "./config.ts";
import { createContext } from "./context.ts";
import type { External } from "./external.ts";
import type { Plugin } from "./plugin.ts";
import { Run } from "./run.ts";
import type { PluginStatus } from "./status.ts";

/** How long a plugin's `start` may take. */
export const START_TIMEOUT_MS = 10_000;
/** How many changes may wait their turn on one plugin. */
export const MAX_WAITING_CHANGES = 2000;

/** One plugin's lifecycle. Its transitions run one at a time, in the order asked. */
export class HostedPlugin {
  readonly definition: Plugin;
  #core: Core;
  #external: External | undefined;
  #schema: ConfigSchema;
  #enabled: boolean;
  #config: unknown;
  #run: Run | undefined;
  #error: string | undefined;
  #notice: string | undefined;
  #retired = false;
  #turn: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(core: Core, definition: Plugin, external?: External) {
    const stored = core.store.settings(definition.id);
    this.definition = definition;
    this.#core = core;
    this.#external = external;
    this.#schema = external?.schema ?? new ConfigSchema(definition.config);
    this.#enabled = stored.enabled ?? definition.enabledByDefault ?? false;
    this.#config = this.#schema.fill(stored.config ?? {});
  }

  get status(): PluginStatus {
    const { id, title, description, icon = "plug" } = this.definition;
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
      config: this.#schema.mask(this.#config),
      configSchema: this.#schema.json,
      ...this.#external && { external: this.#external.status() },
    };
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

  /** Patches or replaces the config. If the new one cannot start or be stored, the old one runs. */
  configure(change: unknown, { replace = false } = {}): Promise<PluginStatus> {
    return this.#inTurn(async () => {
      const config = await this.#schema.change(this.#config, change, { replace });
      const running = this.#run !== undefined;
      const same = JSON.stringify(config) === JSON.stringify(this.#config);
      const restart = this.#enabled && !(same && running);
      try {
        if (restart) await this.#restart(config);
        if (this.#error !== undefined) {
          throw new Problem(422, `The config was not changed, as it cannot start: ${this.#error}`);
        }
        this.#core.store.saveSettings(this.definition.id, { config });
      } catch (error) {
        if (restart) await this.#restart(this.#config);
        this.#announce();
        throw error;
      }
      this.#config = config;
      return this.#announce();
    });
  }

  /** Answers one of the plugin's routes, after any change that is under way. */
  async answer(
    route: Route,
    request: Request,
    params: Record<string, string>,
    revoked?: AbortSignal,
  ): Promise<Response> {
    // A call from another plugin's start or stop waits too; their timeouts break any cycle.
    while (this.#waiting > 0 && !this.#run) await this.#turn;
    const { id } = this.definition;
    const run = this.#run;
    const off = (): Problem => {
      const cause = this.#error === undefined ? "is off" : `has failed (${this.#error})`;
      return new Problem(409, `The plugin ${id} ${cause}. POST /api/plugins/${id}/enable.`);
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
      revoked,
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

  async #restart(config: unknown): Promise<void> {
    await this.#stop();
    await this.#start(config);
  }

  async #start(config: unknown): Promise<void> {
    const { id } = this.definition;
    const run = new Run((error) => this.#core.log(`${id}: ${messageOf(error)}`));
    this.#error = undefined;
    try {
      const ctx = createContext(this.#core, this.definition, run, {
        config: this.#schema.parse(config),
        notice: (message) => this.#setNotice(run, message),
        fail: (error) => this.#failRun(run, error),
      });
      const late = `it did not start within ${START_TIMEOUT_MS / 1000} s`;
      await deadline(this.definition.start(ctx), START_TIMEOUT_MS, late);
      this.#run = run;
    } catch (error) {
      await run.stop();
      this.#markFailed(error);
    }
  }

  async #stop(): Promise<void> {
    const run = this.#run;
    this.#run = this.#error = this.#notice = undefined;
    await run?.stop();
  }

  #failRun(run: Run, error: unknown): void {
    this.#inTurn(async () => {
      if (this.#run !== run) return;
      await this.#stop();
      this.#markFailed(error);
      this.#announce();
    }).catch(() => {});
  }

  #markFailed(error: unknown): void {
    this.#notice = undefined;
    this.#error = messageOf(error);
    this.#core.log(`${this.definition.id} failed: ${this.#error}`);
  }

  #setNotice(run: Run, message: string | undefined): void {
    if (run.signal.aborted || message === this.#notice) return;
    this.#notice = message;
    if (message) this.#core.log(`${this.definition.id}: ${message}`);
    if (this.#run === run) this.#announce();
  }

  #announce(): PluginStatus {
    const status = this.status;
    this.#core.bus.emit("plugin.changed", status);
    return status;
  }
}
