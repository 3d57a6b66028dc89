import { Problem, quote } from "../../../core/mod.ts";
import type { ActionConfig, Config } from "../config.ts";
import type { ExternalEffect } from "../effects/external/external_effects.ts";
import type { Effect, EffectOf } from "../effects/schema.ts";
import { Typist, type TypistEnvironment } from "../effects/typist.ts";
import type { Layers } from "../engine/layers.ts";
import { OneShots } from "../engine/one_shots.ts";
import { OutputKeyboard } from "../engine/output_keyboard.ts";
import { ActionRun } from "./action_run.ts";
import { Firing } from "./firing.ts";
import { RunOrder } from "./run_order.ts";

/** The maximum number of actions that one `run` effect may run, directly or through others. */
export const MAX_NESTED_RUNS = 100;
/** The maximum number of `ActionRun`s that are in progress or waiting to start. */
const MAX_ACTIVE_RUNS = 256;
const DEFAULT_REPEAT = { delayMs: 500, intervalMs: 100 };

/** Everything that a runner needs from outside. The service or a simulation provides it. */
export interface RunnerEnvironment extends TypistEnvironment {
  config(): Config;
  /** Sends a key's press or release to other programs. */
  sendKey(code: string, down: boolean): void;
  /** Runs the action that `firing` names, which may belong to another plugin. */
  fire(firing: Firing): Promise<void> | void;
  /** Performs an external effect, and returns a sentence that says what it did. */
  performExternal(effect: ExternalEffect, firing: Firing): string | Promise<string>;
}

/**
 * Runs the effects of actions, and repeats an action while its input is held. It performs the
 * `keys`, `text`, `wait`, `layer` and `run` effects itself, and leaves the rest to its environment.
 */
export class ActionRunner {
  readonly keyboard: OutputKeyboard;
  readonly oneShots: OneShots;
  readonly typist: Typist;
  #environment: RunnerEnvironment;
  #layers: Layers;
  #order: RunOrder;
  #activeRuns = new Set<ActionRun>();
  /** For each held input whose action repeats, the function that stops the repeat. */
  #repeatStoppers = new Set<() => void>();
  /** Counts nested actions for `MAX_NESTED_RUNS`. Each outermost `run` effect resets it. */
  #nestedRunCount = 0;

  constructor(environment: RunnerEnvironment, layers: Layers) {
    this.#environment = environment;
    this.#layers = layers;
    this.#order = new RunOrder(environment.clock);
    this.keyboard = new OutputKeyboard(environment.sendKey);
    this.oneShots = new OneShots((expire) => this.#startOneShotTimeout(expire));
    this.typist = new Typist(this.keyboard, this.oneShots, environment);
  }

  /** Fires an action for an input that is down. Returns the function to call on its release. */
  press(firing: Firing, { repeat }: ActionConfig): () => void {
    // Each firing of a repeating action is a tap, so it holds nothing down.
    firing.isHeld = !repeat;
    this.#environment.fire(firing);
    return repeat ? this.#startRepeating(firing, repeat) : () => firing.release();
  }

  /** Starts an action's effects, after any earlier runs that it must not overtake. */
  start(firing: Firing, config: ActionConfig): ActionRun {
    const run = new ActionRun(firing, config, this.#perform);
    if (this.#activeRuns.size >= MAX_ACTIVE_RUNS) {
      run.abort(tooManyActiveRuns());
      return run;
    }
    if (this.#order.isIdle) run.proceed();
    else this.#order.startInTurn(run);
    if (run.outcome) return run;
    this.#activeRuns.add(run);
    run.onEnd(() => this.#activeRuns.delete(run));
    this.#order.track(run);
    return run;
  }

  /** Stops repeating the actions of the inputs that are still down. */
  stopRepeats(): void {
    for (const stop of this.#repeatStoppers) stop();
  }

  /** Ends every run with the error message `reason`, and discards text that is not typed yet. */
  abortAll(reason: string): void {
    // The newest run ends first, because ending an older run would start the runs that wait for it.
    for (const run of [...this.#activeRuns].reverse()) run.abort(new Error(reason));
    this.typist.abort();
  }

  #startOneShotTimeout(expire: () => void): Disposable | undefined {
    const { oneshotMs } = this.#environment.config();
    if (oneshotMs === 0) return undefined;
    return this.#environment.clock.after(oneshotMs, () => {
      // Otherwise the release of Alt or Meta would look like a tap, and open a menu.
      this.keyboard.markModifierUsed();
      expire();
    });
  }

  /** Fires the action again at intervals. Returns the function that stops the repeat. */
  #startRepeating(first: Firing, repeat: NonNullable<ActionConfig["repeat"]>): () => void {
    const { delayMs = DEFAULT_REPEAT.delayMs, intervalMs = DEFAULT_REPEAT.intervalMs } = repeat;
    const { clock } = this.#environment;
    const fireAgain = (): void => {
      timer = clock.after(intervalMs, fireAgain);
      // A repeat is skipped while the previous run is in progress, so that runs do not pile up.
      if (this.#order.isRunning(first.action)) return;
      this.#environment.fire(new Firing(first.action, 1, first));
    };
    let timer = clock.after(delayMs, fireAgain);
    const stop = (): void => {
      this.#repeatStoppers.delete(stop);
      timer[Symbol.dispose]();
    };
    this.#repeatStoppers.add(stop);
    return stop;
  }

  #perform = (effect: Effect, run: ActionRun): string | Promise<string> => {
    const { firing } = run;
    switch (effect.type) {
      case "keys":
        this.typist.sendKeys(effect, firing, () => layersOf(run.config));
        return `Sent ${effect.keys}.`;
      case "text":
        this.typist.typeText(effect, run.pause());
        return "Typed the text.";
      case "wait":
        this.#environment.clock.after(effect.ms, run.pause());
        return "";
      case "layer":
        return this.#changeLayer(effect, firing);
      case "run":
        return this.#runNested(effect.action, firing);
      default:
        return this.#environment.performExternal(effect, firing);
    }
  };

  /** Performs a `run` effect. Throws if the actions form a loop, or run too many others. */
  #runNested(name: string, caller: Firing): string | Promise<string> {
    const callers = [...caller.callers, caller.action];
    const isOutermost = caller.callers.length === 0;
    if (isOutermost) this.#nestedRunCount = 0;
    if (callers.includes(name)) throw actionLoop([...callers, name]);
    this.#nestedRunCount++;
    if (this.#nestedRunCount > MAX_NESTED_RUNS) throw tooManyNestedRuns(callers[0]);

    const { amount, device, text, heldModifiers } = caller;
    const firing = new Firing(name, amount, { device, text, heldModifiers });
    firing.callers = callers;
    const message = `Ran ${name}.`;
    const pending = this.#environment.fire(firing);
    return pending ? pending.then(() => message) : message;
  }

  #changeLayer({ layer, mode = "hold" }: EffectOf<"layer">, { holdReleases }: Firing): string {
    const layers = this.#layers;
    if (mode === "hold") holdReleases.push(layers.hold(layer));
    else if (mode === "oneshot") holdReleases.push(this.oneShots.wrapRelease(layers.hold(layer)));
    else if (mode === "toggle") layers.toggle(layer);
    else layers.switchTo(layer);
    return `Turned the layer ${layer} ${layers.active.includes(layer) ? "on" : "off"}.`;
  }
}

/** The layers that an action's effects name. */
function layersOf({ do: effects = [] }: ActionConfig): string[] {
  return effects.flatMap((effect) => effect.type === "layer" ? effect.layer : []);
}

function tooManyActiveRuns(): Problem {
  return new Problem(429, {
    code: "too-many-running-actions",
    cause: `This firing was dropped, because ${MAX_ACTIVE_RUNS} actions are already running.`,
    fix: "Try again when some of them have ended.",
  });
}

function actionLoop(actions: string[]): Problem {
  return new Problem(409, {
    code: "action-loop",
    cause: `Stopped a loop of actions: ${actions.map(quote).join(" → ")}.`,
    fix: 'Remove one of these "run" effects.',
  });
}

function tooManyNestedRuns(action: string): Problem {
  return new Problem(409, {
    code: "too-many-nested-actions",
    cause: `${quote(action)} runs over ${MAX_NESTED_RUNS} other actions.`,
    fix: 'Use fewer "run" effects.',
  });
}
