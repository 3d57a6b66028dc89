import type { Bus } from "../bus/bus.ts";
import type { Log } from "../log/log.ts";
import type { State } from "../store/state.ts";
import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import type { Action, ActionDefinition } from "./action.ts";

type Offer = ActionDefinition & { owner: string };

/** The offers of one name. The first that there is, in this order, is the action. */
interface Offers {
  override?: Offer;
  normal?: Offer;
  fallback?: Offer;
}

/**
 * The actions on offer. Buttons, bindings, HTTP and MQTT all run them through here. A name is
 * resolved when it is used, so the order in which plugins start decides nothing.
 */
export class Actions {
  #bus: Bus;
  #state: State;
  #log: Log;
  #offers = new Map<string, Offers>();
  #disabled: Set<string>;

  /** `state` keeps which actions are disabled. */
  constructor(bus: Bus, state: State, log: Log) {
    this.#bus = bus;
    this.#state = state;
    this.#log = log;
    this.#disabled = new Set(state.keys());
  }

  /** Offers an action until disposed. Throws if its name is taken at the same precedence. */
  add(owner: string, definition: ActionDefinition): Disposable {
    const { name, precedence = "normal" } = definition;
    const offers = this.#offers.getOrInsert(name, {});
    const taken = offers[precedence];
    if (taken) {
      throw new Problem(409, `The action ${quote(name)} belongs to ${taken.owner} already.`);
    }
    offers[precedence] = { ...definition, owner };
    if (offers.override && offers.normal) {
      const hides = `The action ${quote(name)} hides that of ${offers.normal.owner}. Rename it.`;
      this.#log.write("warn", offers.override.owner, hides);
    }
    return {
      [Symbol.dispose]: () => {
        delete offers[precedence];
        if (!this.#resolve(name)) this.#offers.delete(name);
      },
    };
  }

  /** Every action. */
  list(): Action[] {
    return [...this.#offers.keys()].map((name) => this.get(name)!);
  }

  /** One action, if it is on offer. */
  get(name: string): Action | undefined {
    const offer = this.#resolve(name);
    if (!offer) return undefined;
    const labels = this.#offers.get(name)!.fallback;
    return {
      name,
      title: labels?.title ?? offer.title ?? name,
      description: labels?.description ?? offer.description ?? "",
      icon: labels?.icon ?? offer.icon ?? "bolt",
      owner: offer.owner,
      enabled: !this.#disabled.has(name),
    };
  }

  /** Allows or forbids an action everywhere. The choice survives a restart. */
  setEnabled(name: string, enabled: boolean): Action {
    this.#find(name);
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

  /** Emits `action.fired` and runs the action, both before returning; settles when it is done. */
  async run(name: string, amount: number, source: string): Promise<void> {
    const { run } = this.#find(name);
    if (this.#disabled.has(name)) {
      throw new Problem(409, `The action ${quote(name)} is disabled. Enable it first.`);
    }
    this.#bus.emit("action.fired", { name, amount }, { source });
    await run(amount);
  }

  #resolve(name: string): Offer | undefined {
    const offers = this.#offers.get(name);
    return offers?.override ?? offers?.normal ?? offers?.fallback;
  }

  #find(name: string): Offer {
    const offer = this.#resolve(name);
    if (offer) return offer;
    const guess = didYouMean(name, this.#offers.keys());
    throw new Problem(404, `There is no action ${quote(name)}.${guess} See GET /api/actions.`);
  }
}
