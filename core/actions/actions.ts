import type { Bus } from "../bus/bus.ts";
import type { Log } from "../log/log.ts";
import type { State } from "../store/state.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import type { Action, ActionDefinition } from "./action.ts";

type OwnedAction = ActionDefinition & { owner: string };

/**
 * The definitions that share one name. The first that exists, in this order, is the one that runs.
 */
interface Candidates {
  override?: OwnedAction;
  normal?: OwnedAction;
  fallback?: OwnedAction;
}

/**
 * The registry of actions. Buttons, bindings, HTTP and MQTT all run actions through it. A name is
 * looked up each time it is used, so the order in which plugins start does not matter.
 */
export class Actions {
  #bus: Bus;
  #state: State;
  #log: Log;
  #byName = new Map<string, Candidates>();
  #disabled: Set<string>;

  /** `state` stores which actions are disabled. */
  constructor(bus: Bus, state: State, log: Log) {
    this.#bus = bus;
    this.#state = state;
    this.#log = log;
    this.#disabled = new Set(state.keys());
  }

  /** Adds an action until disposed. Throws if its name is taken at the same precedence. */
  add(owner: string, definition: ActionDefinition): Disposable {
    const { name, precedence = "normal" } = definition;
    const candidates = this.#byName.getOrInsert(name, {});
    const taken = candidates[precedence];
    if (taken) {
      throw new Problem(409, {
        code: "action-name-taken",
        cause: `The action ${quote(name)} belongs to ${taken.owner} already.`,
      });
    }
    candidates[precedence] = { ...definition, owner };
    if (candidates.override && candidates.normal) {
      const { owner: hidden } = candidates.normal;
      const warning = `The action ${quote(name)} hides that of ${hidden}. Rename it.`;

      this.#log.write("warn", candidates.override.owner, warning);
    }
    return {
      [Symbol.dispose]: () => {
        delete candidates[precedence];
        if (!this.#resolve(name)) this.#byName.delete(name);
      },
    };
  }

  /** Returns every action. */
  list(): Action[] {
    return [...this.#byName.keys()].map((name) => this.get(name)!);
  }

  /** Returns one action, or undefined if it does not exist. */
  get(name: string): Action | undefined {
    const action = this.#resolve(name);
    if (!action) return undefined;
    const labels = this.#byName.get(name)!.fallback;
    return {
      name,
      title: labels?.title ?? action.title ?? name,
      description: labels?.description ?? action.description ?? "",
      icon: labels?.icon ?? action.icon ?? "bolt",
      owner: action.owner,
      enabled: !this.#disabled.has(name),
    };
  }

  /** Enables or disables an action everywhere. The choice survives a restart. */
  setEnabled(name: string, enabled: boolean): Action {
    this.#require(name);
    if (enabled) {
      this.#state.delete(name);
      this.#disabled.delete(name);
    } else {
      this.#state.set(name, false);
      this.#disabled.add(name);
    }
    const action = this.get(name)!;
    this.#bus.emit("action.changed", action);
    return action;
  }

  /** Emits `action.fired` and starts the action synchronously. Resolves when the action is done. */
  async run(name: string, amount: number, source: string): Promise<void> {
    const { run } = this.#require(name);
    if (this.#disabled.has(name)) {
      throw new Problem(409, {
        code: "action-disabled",
        cause: `The action ${quote(name)} is disabled.`,
        fix: "Enable it first.",
      });
    }
    this.#bus.emit("action.fired", { name, amount }, { source });
    await run(amount);
  }

  #resolve(name: string): OwnedAction | undefined {
    const candidates = this.#byName.get(name);
    return candidates?.override ?? candidates?.normal ?? candidates?.fallback;
  }

  #require(name: string): OwnedAction {
    const action = this.#resolve(name);
    if (action) return action;
    const guess = didYouMean(name, this.#byName.keys());
    throw new Problem(404, {
      code: "action-not-found",
      cause: `There is no action ${quote(name)}.${guess}`,
      fix: "See GET /api/actions.",
    });
  }
}
