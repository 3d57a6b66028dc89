import {
  forEachInSlices,
  messageOf,
  type PluginContext,
  type PluginStatus,
  Problem,
  quote,
} from "../../../core/mod.ts";
import type { ActionResult } from "../api/routes.ts";
import type { ActionConfig, Config } from "../config.ts";
import type { Trigger } from "../engine/types.ts";
import { pluginNamedBy } from "../status/binding_checks.ts";
import type { Diagnosis } from "../status/diagnosis.ts";
import type { ActionRun } from "./action_run.ts";
import type { ActionRunner } from "./action_runner.ts";
import { ActionState } from "./action_state.ts";
import { Firing } from "./firing.ts";

interface MappedAction {
  name: string;
  /** Empty for an action that is bound but not declared. */
  config: ActionConfig;
  state: ActionState;
  /** How many inputs hold the action down. */
  heldCount: number;
  /**
   * The action's entry in the core's list. `fingerprint` is the entry's fields as JSON, and the
   * entry is replaced only when they change.
   */
  registration?: { fingerprint: string; handle: Disposable };
  lastResult?: ActionResult;
}

/**
 * The actions that the config declares or binds, each with its polled state and its last result.
 *
 * Every firing goes through the core, which checks that the action is enabled, emits `action.fired`
 * and calls the action's owner. For the mapper's own actions, the core calls back into this class:
 *
 * ```
 * engine → press or tap → fire → core → #handleRun → ActionRunner.start
 *           HTTP, MQTT, a button ↗
 * ```
 */
export class MappedActions {
  #ctx: PluginContext<Config>;
  #runner: ActionRunner;
  #diagnosis: Diagnosis;
  /** The plugins that existed at the last update. Their ids mark action names as theirs. */
  #plugins: PluginStatus[] = [];
  /** The `actions` field of the config that was applied last. */
  #declared: Config["actions"] = {};
  /** The names of all actions that this config declares or binds. */
  #names = new Set<string>();
  /** The names of the actions that have not been updated to this config yet. */
  #outdated = new Set<string>();
  #actions = new Map<string, MappedAction>();
  /** During `waitForEffectsOf`, a promise for the end of each run that has started. */
  #collectedRuns: Promise<void>[] | undefined;
  /**
   * The firing that is on its way through the core. The core passes only a name and an amount, so
   * `#handleRun` gets the device and the held state from here.
   */
  #firingInTransit: Firing | undefined;

  constructor(ctx: PluginContext<Config>, runner: ActionRunner, diagnosis: Diagnosis) {
    this.#ctx = ctx;
    this.#runner = runner;
    this.#diagnosis = diagnosis;
    ctx.on("plugin.*", () => {
      const idsOf = (plugins: PluginStatus[]): string => plugins.map(({ id }) => id).join();
      if (idsOf(ctx.plugins.list()) !== idsOf(this.#plugins)) return this.#updateAll();
    });
  }

  /** Throws a 422 if `next` gives effects to an action that belongs to another plugin. */
  checkConfig(next: Config): Promise<void> {
    return forEachInSlices(Object.keys(next.actions), (name) => {
      if (!hasEffects(next.actions[name])) return;
      const owner = this.#ctx.actions.get(name)?.owner;
      if (!owner || owner === this.#ctx.id) return;
      throw new Problem(422, {
        code: "action-owned-by-plugin",
        cause: `The action ${quote(name)} already belongs to ${owner}.`,
        fix: 'Give your action another name. To run both, add a "run" effect to yours.',
      });
    });
  }

  /**
   * Switches to the actions of the current config. An action that stays keeps its state and its
   * last result. The actions are updated a few at a time, so that keys are not delayed. The switch
   * still takes effect immediately, because an outdated action is updated as soon as it is used.
   */
  applyConfig(): Promise<void> {
    const { actions, bindings } = this.#ctx.config;
    this.#declared = actions;
    this.#names = new Set(Object.keys(actions));
    for (const { action } of bindings) this.#names.add(action);
    return this.#updateAll();
  }

  get names(): Iterable<string> {
    return this.#names;
  }

  /** The result of the last run of each action that has effects or has failed. */
  get results(): ActionResult[] {
    return [...this.#actions.values()].flatMap(({ lastResult }) => lastResult ?? []);
  }

  /** Returns and consumes an action's amount. Returns undefined if there is no such action. */
  poll(name: string): number | undefined {
    const action = this.#get(name);
    if (action) this.#diagnosis.polledActions.add(name);
    return action?.state.poll();
  }

  /** Fires an action for an input that is down. Returns the function to call on its release. */
  press(name: string, trigger: Trigger): () => void {
    const action = this.#getIfEnabled(name);
    if (!action) return () => {};
    action.heldCount++;
    if (action.heldCount === 1) action.state.press();
    const release = this.#runner.press(new Firing(name, 1, trigger), action.config);
    return () => {
      action.heldCount--;
      if (action.heldCount === 0) action.state.release();
      release();
    };
  }

  /** Fires an action for an input that is not held, such as a turn of a dial. */
  tap(name: string, amount: number, trigger: Trigger): void {
    const action = this.#getIfEnabled(name);
    if (!action) return;
    action.state.tap(amount);
    this.fire(new Firing(name, amount, trigger));
  }

  /**
   * Runs an action through the core. If a `run` effect caused the firing, this returns a promise
   * for the result. Nothing waits for the firing of a binding, so its result is only recorded.
   */
  fire(firing: Firing): Promise<void> | undefined {
    const { action: name, amount, callers } = firing;
    const action = this.#get(name);
    const owner = this.#ctx.actions.get(name)?.owner;
    const isOwn = owner === this.#ctx.id;
    if (callers.length > 0) {
      if (isOwn) action?.state.tap(amount);
      return this.#runInCore(firing);
    }

    if (!owner) {
      this.#diagnosis.logNoEffect(name);
      this.#ctx.emit("action.fired", { name, amount });
      return undefined;
    }
    if (isOwn && !hasEffects(action?.config)) this.#diagnosis.logNoEffect(name);
    const running = this.#runInCore(firing);
    // `#handleRun` records the results of the mapper's own actions.
    if (isOwn || !action) running.catch(() => {});
    else this.#recordResultOfOtherPlugin(action, running);
    return undefined;
  }

  /** Calls `work`, and resolves when all effects that it started have ended. */
  async waitForEffectsOf(work: () => void): Promise<void> {
    const runs: Promise<void>[] = [];
    this.#collectedRuns = runs;
    work();
    this.#collectedRuns = undefined;
    await Promise.all(runs);
  }

  #updateAll(): Promise<void> {
    this.#plugins = this.#ctx.plugins.list();
    this.#outdated = this.#names.union(this.#actions);
    return forEachInSlices(this.#outdated, (name) => this.#get(name));
  }

  /** Returns an action, after updating it if it is outdated. */
  #get(name: string): MappedAction | undefined {
    if (this.#outdated.delete(name)) this.#update(name);
    return this.#actions.get(name);
  }

  /**
   * Returns an action unless it is disabled or missing. It is missing if a save removed it while
   * the engine was still deciding about its key.
   */
  #getIfEnabled(name: string): MappedAction | undefined {
    const action = this.#get(name);
    if (this.#ctx.actions.get(name)?.enabled !== false) return action;
    this.#diagnosis.logNoEffect(name);
    return undefined;
  }

  /** Adds, changes or removes one action to match the config. */
  #update(name: string): void {
    if (!this.#names.has(name)) {
      this.#actions.get(name)?.registration?.handle[Symbol.dispose]();
      this.#actions.delete(name);
      this.#diagnosis.polledActions.delete(name);
      return;
    }
    const isDeclared = Object.hasOwn(this.#declared, name);
    const config = isDeclared ? this.#declared[name] : {};
    const action = this.#actions
      .getOrInsertComputed(name, () => ({ name, config, state: new ActionState(), heldCount: 0 }));
    action.config = config;
    if (action.state.behavior !== (config.behavior ?? "normal")) {
      action.state = new ActionState(config.behavior);
    }
    // Another plugin's action must not be listed as the mapper's while that plugin is off.
    if (isDeclared || !this.#looksLikePluginAction(name)) {
      this.#register(action);
    } else {
      action.registration?.handle[Symbol.dispose]();
      action.registration = undefined;
    }
  }

  #looksLikePluginAction(name: string): boolean {
    return name.endsWith(".toggle") || pluginNamedBy(name, this.#plugins) !== undefined;
  }

  /** Adds an action to the core's list, or updates its entry. */
  #register(action: MappedAction): void {
    const { name, config: { title, description, icon } } = action;
    // If this action has no effects, a plugin's action of the same name is used instead.
    const precedence = hasEffects(action.config) ? "override" : "fallback";
    const fingerprint = JSON.stringify([precedence, title, description, icon]);
    if (fingerprint === action.registration?.fingerprint) return;
    action.registration?.handle[Symbol.dispose]();
    const run = (amount: number): Promise<void> | undefined => {
      const stillExists = this.#get(name) !== undefined;
      return stillExists ? this.#handleRun(action, amount) : undefined;
    };
    const handle = this.#ctx.actions.add({ name, title, description, icon, precedence, run });
    action.registration = { fingerprint, handle };
  }

  #runInCore(firing: Firing): Promise<void> {
    // A listener of `action.fired` can fire another action before this firing has arrived.
    const outerFiring = this.#firingInTransit;
    this.#firingInTransit = firing;
    const running = this.#ctx.actions.run(firing.action, firing.amount);
    this.#firingInTransit = outerFiring;
    return running;
  }

  /** Runs one of the mapper's own actions for the core. Throws or rejects if an effect fails. */
  #handleRun(action: MappedAction, amount: number): Promise<void> | undefined {
    let firing: Firing | undefined;
    if (this.#firingInTransit?.action === action.name) {
      firing = this.#firingInTransit;
      this.#firingInTransit = undefined;
    } else {
      // The action was fired from outside the mapper, so its amount has not been counted yet.
      action.state.tap(amount);
    }
    if (!hasEffects(action.config)) return undefined;

    firing ??= new Firing(action.name, amount, {
      device: "",
      heldModifiers: this.#runner.keyboard.activeModifiers,
    });
    const run = this.#runner.start(firing, action.config);
    if (run.outcome) {
      this.#reportOutcome(action, run);
      return undefined;
    }
    const ended = new Promise<void>((resolve) => run.onEnd(resolve));
    this.#collectedRuns?.push(ended);
    return ended.then(() => this.#reportOutcome(action, run));
  }

  /** Records the outcome of a run that has ended, and throws its error if it failed. */
  #reportOutcome(action: MappedAction, run: ActionRun): void {
    const outcome = run.outcome!;
    this.#recordResult(action, outcome.ok, outcome.ok ? outcome.message : messageOf(outcome.error));
    if (!outcome.ok) throw outcome.error;
  }

  /** Records a failure of another plugin's action. A success only clears the previous failure. */
  #recordResultOfOtherPlugin(action: MappedAction, running: Promise<void>): void {
    running.then(
      () => {
        action.lastResult = undefined;
      },
      (error) => this.#recordResult(action, false, messageOf(error)),
    );
  }

  /** Stores an action's result. A failure is also logged, unless it repeats the previous result. */
  #recordResult(action: MappedAction, ok: boolean, message: string): void {
    if (!ok && message !== action.lastResult?.message) {
      this.#ctx.log(`${action.name}: ${message}`, "error");
    }
    action.lastResult = { action: action.name, ok, message, time: Date.now() };
  }
}

function hasEffects(config: ActionConfig | undefined): boolean {
  return (config?.do?.length ?? 0) > 0;
}
