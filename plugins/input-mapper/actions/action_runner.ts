import { Problem, quote } from "../../../core/mod.ts";
import type { ActionConfig, Config } from "../config.ts";
import { OutputKeyboard } from "../engine/output_keyboard.ts";
import type { Layers } from "../engine/layers.ts";
import { OneShots } from "../engine/one_shots.ts";
import { Firing } from "./firing.ts";
import { ActionRun } from "./action_run.ts";
import type { Effect, EffectOf } from "../effects/schema.ts";
import { Typist, type TypistWorld } from "../effects/typist.ts";

/** How many actions one `run` effect may run, directly or through others. */
export const MAX_CAUSED_RUNS = 100;
/** How many runs may be under way or wait their turn. */
export const MAX_RUNS = 256;
/** How long a press and its release wait for each other's commands, unless either is sequential. */
export const RELEASE_WAIT_MS = 1000;
const REPEAT = { delayMs: 500, intervalMs: 100 };

/** An effect that reaches beyond the keyboard. */
export type ExternalEffect = Exclude<Effect, { type: "keys" | "text" | "wait" | "layer" | "run" }>;

interface Started {
  run: ActionRun;
  since: number;
}

/** All that a runner needs, from the service or from a simulation. */
export interface World extends TypistWorld {
  config(): Config;
  key(code: string, down: boolean): void;
  /** Runs the action that `firing` names, whoever has it. */
  fire(firing: Firing): Promise<void> | void;
  perform(effect: ExternalEffect, firing: Firing): string | Promise<string>;
}

/** Runs actions: their order, their waits and repeats, and the effects on keys and layers. */
export class ActionRunner {
  readonly keyboard: OutputKeyboard;
  readonly oneShots: OneShots;
  readonly typist: Typist;
  #world: World;
  #layers: Layers;
  #runs = new Set<ActionRun>();
  /** Each action's last run, while that is under way. */
  #latest = new Map<string, Started>();
  /** The same for each action's release. */
  #released = new Map<string, Started>();
  #repeats = new Set<Disposable>();
  #causedRuns = 0;

  constructor(world: World, layers: Layers) {
    const { clock } = world;
    this.#world = world;
    this.#layers = layers;
    this.keyboard = new OutputKeyboard(world.key);
    this.oneShots = new OneShots((end) => {
      const { oneshotMs } = world.config();
      return oneshotMs > 0
        ? clock.after(oneshotMs, () => (this.keyboard.markModifierUsed(), end()))
        : undefined;
    });
    this.typist = new Typist(this.keyboard, this.oneShots, world);
  }

  /** Fires an action for an input that is down, and gives the function that releases it. */
  press(firing: Firing, { repeat }: ActionConfig): () => void {
    firing.held = !repeat;
    this.#world.fire(firing);
    if (!repeat) return () => firing.release();

    const { delayMs = REPEAT.delayMs, intervalMs = REPEAT.intervalMs } = repeat;
    const again = (): void => {
      timer = this.#world.clock.after(intervalMs, again);
      if (!this.#latest.has(firing.action)) this.#world.fire(new Firing(firing.action, 1, firing));
    };
    let timer = this.#world.clock.after(delayMs, again);
    const repeating = { [Symbol.dispose]: () => timer[Symbol.dispose]() };
    this.#repeats.add(repeating);
    return () => void (this.#repeats.delete(repeating), repeating[Symbol.dispose]());
  }

  /** Starts an action's effects, after the runs that it must not overtake. */
  start(firing: Firing, config: ActionConfig): ActionRun {
    const run = new ActionRun(firing, config, this.#perform);
    if (this.#runs.size >= MAX_RUNS) {
      run.abort(new Problem(429, `${MAX_RUNS} actions are under way, so this one was dropped.`));
      return run;
    }
    if (this.#latest.size === 0) run.proceed();
    else this.#inTurn(run);
    if (run.outcome) return run;
    this.#runs.add(run);
    run.onEnd(() => this.#runs.delete(run));
    this.#note(this.#latest, firing.action, run);
    if (firing.follows) this.#note(this.#released, firing.follows, run);
    return run;
  }

  /** Ends the repeats of the inputs that are still down. */
  stopRepeats(): void {
    for (const repeating of this.#repeats) repeating[Symbol.dispose]();
  }

  /** Ends every run. What has not been sent is not. */
  abortAll(cause: string): void {
    for (const run of [...this.#runs].reverse()) run.abort(new Error(cause));
    this.typist.abort();
  }

  #note(runs: Map<string, Started>, action: string, run: ActionRun): void {
    runs.set(action, { run, since: this.#world.clock.now() });
    run.onEnd(() => runs.get(action)?.run === run && runs.delete(action));
  }

  /** A release waits for its press, and a press for the release before it. */
  #inTurn(run: ActionRun): void {
    const { firing: { action, follows }, config: { sequential, do: effects = [] } } = run;
    const partner = follows ? this.#latest.get(follows) : this.#released.get(action);
    const isStrict = sequential || partner?.run.config.sequential;
    const reachesOut = effects.some((effect) => "argv" in effect || "url" in effect);
    const earlier = [sequential && this.#latest.get(action), (isStrict || reachesOut) && partner]
      .flatMap((entry) => entry ? entry.run : []);
    let waits = earlier.length;
    const go = (): void => void (--waits === 0 && run.proceed());
    if (waits === 0) return run.proceed();
    if (!isStrict) {
      const { clock } = this.#world;
      const leftMs = partner!.since + RELEASE_WAIT_MS - clock.now();
      if (leftMs <= 0) return run.proceed();
      clock.after(leftMs, go);
    }
    for (const other of earlier) other.onEnd(go);
  }

  #perform = (effect: Effect, run: ActionRun): string | Promise<string> => {
    const { firing } = run;
    switch (effect.type) {
      case "keys":
        this.typist.keys(effect, firing, () => layersOf(run.config));
        return `Sent ${effect.keys}.`;
      case "text":
        this.typist.text(effect, run.pause());
        return "Typed the text.";
      case "wait":
        this.#world.clock.after(effect.ms, run.pause());
        return "";
      case "layer":
        return this.#changeLayer(effect, firing);
      case "run":
        return this.#runOther(effect.action, firing);
      default:
        return this.#world.perform(effect, firing);
    }
  };

  #runOther(name: string, caller: Firing): string | Promise<string> {
    const { device, text, holds } = caller;
    const firing = new Firing(name, caller.amount, { device, text, holds });
    const chain = firing.callers = [...caller.callers, caller.action];
    if (chain.length === 1) this.#causedRuns = 0;
    if (chain.includes(name)) {
      throw new Problem(409, `Cut a loop of actions: ${[...chain, name].map(quote).join(" → ")}.`);
    }
    if (++this.#causedRuns > MAX_CAUSED_RUNS) {
      throw new Problem(409, `${quote(chain[0])} runs over ${MAX_CAUSED_RUNS} actions. Run fewer.`);
    }
    const said = `Ran ${name}.`;
    return this.#world.fire(firing)?.then(() => said) ?? said;
  }

  #changeLayer({ layer, mode = "hold" }: EffectOf<"layer">, { releases }: Firing): string {
    const layers = this.#layers;
    if (mode === "hold") releases.push(layers.hold(layer));
    else if (mode === "oneshot") releases.push(this.oneShots.defer(layers.hold(layer)));
    else if (mode === "toggle") layers.toggle(layer);
    else layers.switchTo(layer);
    return `Turned the layer ${layer} ${layers.active.includes(layer) ? "on" : "off"}.`;
  }
}

function layersOf({ do: effects = [] }: ActionConfig): string[] {
  return effects.flatMap((effect) => effect.type === "layer" ? effect.layer : []);
}
