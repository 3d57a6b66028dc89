import {
  forEachInSlices,
  messageOf,
  type PluginContext,
  type PluginStatus,
  Problem,
  quote,
} from "../../../core/mod.ts";
import { ActionState } from "./action_state.ts";
import type { ActionConfig, Config } from "../config.ts";
import { type Diagnosis, pluginOf } from "../status/diagnosis.ts";
import { Firing } from "./firing.ts";
import type { ActionRun } from "./action_run.ts";
import type { ActionRunner } from "./action_runner.ts";
import type { Cause } from "../engine/types.ts";
import type { Result } from "../api/routes.ts";

interface Mapped {
  name: string;
  config: ActionConfig;
  state: ActionState;
  /** How many inputs hold it. */
  holders: number;
  /** Our offer of it to the core, and what that says. */
  offer?: { text: string; held: Disposable };
  result?: Result;
}

/** The actions that the config declares or binds: their state, their effects and how those went. */
export class MappedActions {
  #ctx: PluginContext<Config>;
  #runner: ActionRunner;
  #diagnosis: Diagnosis;
  #plugins: PluginStatus[] = [];
  /** The actions that the config declares, and the names of all that it declares or binds. */
  #declared: Config["actions"] = {};
  #names = new Set<string>();
  /** The actions that have not been updated to that config yet. */
  #outdated = new Set<string>();
  #actions = new Map<string, Mapped>();
  #watched: Promise<unknown>[] | undefined;
  /** Set while we run an action, as the core's `run` has no word for its device, or for holding. */
  #firing: Firing | undefined;

  constructor(ctx: PluginContext<Config>, runner: ActionRunner, diagnosis: Diagnosis) {
    this.#ctx = ctx;
    this.#runner = runner;
    this.#diagnosis = diagnosis;
    ctx.on("plugin.*", () => {
      const idsOf = (plugins: PluginStatus[]): string => plugins.map(({ id }) => id).join();
      if (idsOf(ctx.plugins.list()) !== idsOf(this.#plugins)) return this.#updateAll();
    });
  }

  /** Throws a 422 if `next` gives effects to another plugin's action. */
  checkConfig(next: Config): Promise<void> {
    return forEachInSlices(Object.keys(next.actions), (name) => {
      const owner = next.actions[name].do?.length && this.#ctx.actions.get(name)?.owner;
      if (!owner || owner === this.#ctx.id) return;
      const fix = 'Give yours another name, and a "run" effect if it is to run that one too.';
      throw new Problem(422, `The action ${quote(name)} belongs to ${owner} already. ${fix}`);
    });
  }

  /**
   * Switches to the actions of the config. Those that stay keep their state and their result. The
   * switch takes effect at once: an action that is used before the promise resolves is updated then.
   */
  followConfig(): Promise<void> {
    const { actions, bindings } = this.#ctx.config;
    this.#declared = actions;
    this.#names = new Set(Object.keys(actions));
    for (const { action } of bindings) this.#names.add(action);
    return this.#updateAll();
  }

  /** Every action's name. */
  get names(): Iterable<string> {
    return this.#names;
  }

  /** How the last run went, for each action that has effects or has failed. */
  get results(): Result[] {
    return [...this.#actions.values()].flatMap(({ result }) => result ?? []);
  }

  /** Consumes an action's amount; undefined if there is no such action. */
  poll(name: string): number | undefined {
    const action = this.#get(name);
    if (action) this.#diagnosis.polled.add(name);
    return action?.state.poll();
  }

  /** Runs an action for an input that is down, and gives the function that releases it. */
  press(name: string, cause: Cause): () => void {
    const action = this.#find(name);
    if (!action) return () => {};
    if (action.holders++ === 0) action.state.press();
    const release = this.#runner.press(new Firing(name, 1, cause), action.config);
    return () => {
      if (--action.holders === 0) action.state.release();
      release();
    };
  }

  /** Runs an action for an input that is not held. */
  tap(name: string, amount: number, cause: Cause): void {
    const action = this.#find(name);
    if (!action) return;
    action.state.tap(amount);
    this.fire(new Firing(name, amount, cause));
  }

  /** Runs an action through the core. A `run` effect is told how that went, and a binding is not. */
  fire(firing: Firing): Promise<void> | undefined {
    const { action: name, amount, callers } = firing;
    const action = this.#get(name);
    const owner = this.#ctx.actions.get(name)?.owner;
    const own = owner === this.#ctx.id;
    if (callers.length > 0) {
      if (own) action?.state.tap(amount);
      return this.#runInCore(firing);
    }
    if (!owner || own && !action?.config.do?.length) this.#diagnosis.logNoEffect(name);
    if (!owner) return void this.#ctx.emit("action.fired", { name, amount });
    this.#runInCore(firing).then(
      own || !action ? undefined : () => action.result = undefined,
      (error) => own || action && this.#record(action, false, messageOf(error)),
    );
  }

  /** Calls `work`, and settles once the effects that it started have. */
  async watch(work: () => void): Promise<void> {
    const started = this.#watched = [];
    work();
    this.#watched = undefined;
    await Promise.all(started);
  }

  #updateAll(): Promise<void> {
    this.#plugins = this.#ctx.plugins.list();
    this.#outdated = this.#names.union(this.#actions);
    return forEachInSlices(this.#outdated, (name) => this.#get(name));
  }

  /** The action, up to date. */
  #get(name: string): Mapped | undefined {
    if (this.#outdated.delete(name)) this.#update(name);
    return this.#actions.get(name);
  }

  #update(name: string): void {
    if (!this.#names.has(name)) {
      this.#actions.get(name)?.offer?.held[Symbol.dispose]();
      this.#actions.delete(name);
      this.#diagnosis.polled.delete(name);
      return;
    }
    const isDeclared = Object.hasOwn(this.#declared, name);
    const config = isDeclared ? this.#declared[name] : {};
    const action = this.#actions
      .getOrInsertComputed(name, () => ({ name, config, state: new ActionState(), holders: 0 }));
    action.config = config;
    if (action.state.behavior !== (config.behavior ?? "normal")) {
      action.state = new ActionState(config.behavior);
    }
    // An action that is clearly another plugin's must not be listed as ours while that one is off.
    this.#offer(action, isDeclared || !name.endsWith(".toggle") && !pluginOf(name, this.#plugins));
  }

  #offer(action: Mapped, wanted: boolean): void {
    const { name, config: { title, description, icon, do: effects } } = action;
    const precedence = effects?.length ? "override" : "fallback";
    const text = wanted ? JSON.stringify([precedence, title, description, icon]) : undefined;
    if (text === action.offer?.text) return;
    action.offer?.held[Symbol.dispose]();
    const run = (amount: number): unknown => this.#get(name) && this.#run(action, amount);
    action.offer = text === undefined ? undefined : {
      text,
      held: this.#ctx.actions.add({ name, title, description, icon, precedence, run }),
    };
  }

  /** The action, unless it is disabled, or a save has removed it while its key was undecided. */
  #find(name: string): Mapped | undefined {
    const action = this.#get(name);
    if (this.#ctx.actions.get(name)?.enabled !== false) return action;
    this.#diagnosis.logNoEffect(name);
  }

  #runInCore(firing: Firing): Promise<void> {
    const outer = this.#firing;
    this.#firing = firing;
    const ran = this.#ctx.actions.run(firing.action, firing.amount);
    this.#firing = outer;
    return ran;
  }

  #run(action: Mapped, amount: number): Promise<void> | undefined {
    let firing = this.#firing?.action === action.name ? this.#firing : undefined;
    if (firing) this.#firing = undefined;
    else action.state.tap(amount);
    if (!action.config.do?.length) return;

    firing ??= new Firing(action.name, amount, { device: "", holds: this.#runner.keyboard.holds });
    const run = this.#runner.start(firing, action.config);
    if (run.outcome) return void this.#conclude(action, run);
    const ended = new Promise<void>((resolve) => run.onEnd(resolve));
    this.#watched?.push(ended);
    return ended.then(() => this.#conclude(action, run));
  }

  #conclude(action: Mapped, run: ActionRun): void {
    const outcome = run.outcome!;
    this.#record(action, outcome.ok, outcome.ok ? outcome.message : messageOf(outcome.error));
    if (!outcome.ok) throw outcome.error;
  }

  #record(action: Mapped, ok: boolean, message: string): void {
    if (!ok && message !== action.result?.message) {
      this.#ctx.log(`${action.name}: ${message}`, "error");
    }
    action.result = { action: action.name, ok, message, time: Date.now() };
  }
}
