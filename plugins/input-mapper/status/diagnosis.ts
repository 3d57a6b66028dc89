import { forEachInSlices, type PluginContext } from "../../../core/mod.ts";
import type { Warning } from "../api/routes.ts";
import type { Config } from "../config.ts";
import { unsafeEffectWarnings } from "../effects/values/unsafe_effects.ts";
import { type ActiveLayouts, needsLayout, typingErrors } from "../layout/active_layouts.ts";
import type { Layout } from "../layout/layout.ts";
import { BindingChecks } from "./binding_checks.ts";

/** How long to wait for devices and plugins to appear, before logging that they are missing. */
export const RECHECK_DELAY_MS = 3000;
/** The maximum number of warnings that one check writes to the log. */
const MAX_LOGGED_WARNINGS = 20;
/** The minimum time between two log lines that say that the same action did nothing. */
const NO_EFFECT_LOG_INTERVAL_MS = 10_000;

/** Collects the warnings about bindings and effects that cannot work, and logs each new warning. */
export class Diagnosis {
  /** The actions that a program has polled. They are useful even if they have no effects. */
  readonly polledActions = new Set<string>();
  #ctx: PluginContext<Config>;
  #layouts: ActiveLayouts;
  #checks: BindingChecks;
  /** The last warnings about the layout, with the actions and the layout that they apply to. */
  #layoutCache: { actions: Config["actions"]; layout: Layout; warnings: Warning[] } | undefined;
  /** The log lines of the previous check, which are not logged again. */
  #previousLines = new Set<string>();
  /** When `logNoEffect` last checked each action. */
  #noEffectCheckedAt = new Map<string, number>();
  #recheckTimer: Disposable | undefined;

  constructor(ctx: PluginContext<Config>, layouts: ActiveLayouts) {
    this.#ctx = ctx;
    this.#layouts = layouts;
    this.#checks = new BindingChecks(ctx, this.polledActions);
    for (const topic of ["device.added", "device.removed", "plugin.*", "action.changed"]) {
      ctx.on(topic, () => {
        this.#checks.clearSuggestions();
        this.#scheduleRecheck();
      });
    }
    this.#logNewWarnings(unsafeEffectWarnings(ctx.config.actions));
    this.#scheduleRecheck();
  }

  /** Returns all current warnings. The check pauses regularly, so that keys are not delayed. */
  async findWarnings(): Promise<Warning[]> {
    const { config } = this.#ctx;
    const bindingWarnings = await this.#findBindingWarnings(config);
    const layoutWarnings = await this.#findLayoutWarnings(config.actions);
    return unsafeEffectWarnings(config.actions).concat(bindingWarnings, layoutWarnings);
  }

  /** Logs the new warnings about a config that has just been saved. */
  async applyConfig(): Promise<void> {
    this.#checks.clearSuggestions();
    this.#noEffectCheckedAt.clear();
    await this.#logNewWarnings(await this.findWarnings());
  }

  /** Logs why firing `action` did nothing, unless nothing is wrong or it was logged recently. */
  logNoEffect(action: string): void {
    const now = performance.now();
    const checkedAt = this.#noEffectCheckedAt.get(action) ?? -Infinity;
    if (now - checkedAt < NO_EFFECT_LOG_INTERVAL_MS) return;
    this.#noEffectCheckedAt.set(action, now);
    const reason = this.#checks.checkActionCanRun(action, this.#ctx.plugins.list());
    if (reason) this.#ctx.log(`${action} did nothing: ${reason}`, "warn");
  }

  /** Checks each bound action and each binding. Returns distinct warnings, grouped by action. */
  async #findBindingWarnings({ actions, bindings }: Config): Promise<Warning[]> {
    const checks = this.#checks;
    const plugins = this.#ctx.plugins.list();
    const reachableLayers = new Set<string>();
    await forEachInSlices(Object.values(actions), (action) => {
      for (const effect of action.do ?? []) {
        if (effect.type === "layer") reachableLayers.add(effect.layer);
      }
    });

    const checkAction = (action: string): string | undefined =>
      checks.checkActionCanRun(action, plugins) ?? checks.checkActionIsDeclared(action);
    const messagesByAction = new Map<string, Set<string | undefined>>();
    await forEachInSlices(bindings, (binding) => {
      const messages = messagesByAction
        .getOrInsertComputed(binding.action, (action) => new Set([checkAction(action)]));
      messages.add(checks.checkInput(binding, reachableLayers, plugins));
    });

    const warnings: Warning[] = [];
    await forEachInSlices(messagesByAction, ([action, messages]) => {
      for (const message of messages) {
        if (message) warnings.push({ action, message });
      }
    });
    return warnings;
  }

  /** Finds the actions whose keys or texts cannot be typed as the user intended. */
  async #findLayoutWarnings(actions: Config["actions"]): Promise<Warning[]> {
    const { current: layout, loadError, typesAnyText } = this.#layouts;
    const warnings: Warning[] = [];
    if (loadError) {
      const message = `This action uses the US layout instead. ${loadError}`;
      await forEachInSlices(Object.keys(actions), (action) => {
        if (actions[action].do?.some(needsLayout)) warnings.push({ action, message });
      });
      return warnings;
    }

    const cache = this.#layoutCache;
    if (cache?.actions === actions && cache.layout === layout) return cache.warnings;
    await forEachInSlices(Object.keys(actions), (action) => {
      const errors = typingErrors(action, actions[action], layout, typesAnyText);
      for (const { message } of errors) warnings.push({ action, message });
    });
    this.#layoutCache = { actions, layout, warnings };
    return warnings;
  }

  #scheduleRecheck(): void {
    if (this.#ctx.config.bindings.length === 0) return;
    this.#recheckTimer ??= this.#ctx.after(RECHECK_DELAY_MS, async () => {
      this.#recheckTimer = undefined;
      await this.#logNewWarnings(await this.findWarnings());
    });
  }

  async #logNewWarnings(warnings: Warning[]): Promise<void> {
    const lines = new Set<string>();
    await forEachInSlices(warnings, ({ action, message }) => lines.add(`${action}: ${message}`));
    const newLines = [...lines.difference(this.#previousLines)];

    this.#previousLines = lines;
    for (const line of newLines.slice(0, MAX_LOGGED_WARNINGS)) this.#ctx.log(line, "warn");
    const omitted = newLines.length - MAX_LOGGED_WARNINGS;
    if (omitted > 0) this.#ctx.log(`${omitted} more warnings are on the mapper's page.`, "warn");
  }
}
