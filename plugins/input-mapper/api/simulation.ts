import { Problem } from "../../../core/mod.ts";
import { ActionRunner } from "../actions/action_runner.ts";
import { Firing } from "../actions/firing.ts";
import { canonicalName, isMomentary, keysOf } from "../bindings/key_names.ts";
import type { Config } from "../config.ts";
import type { Clock } from "../effects/clock.ts";
import { Engine } from "../engine/engine.ts";
import { Keymap } from "../engine/keymap.ts";
import { Layers } from "../engine/layers.ts";
import type { Layout } from "../layout/layout.ts";
import type { SimulationResult } from "./routes.ts";

/** The maximum number of keys and firings, counted together, in the result. */
const MAX_RESULT_SIZE = 200_000;
/**
 * The maximum number of times that the clock advances. `MAX_RESULT_SIZE` is not enough, because a
 * repeat whose action is still running takes time and adds nothing to the result.
 */
const MAX_CLOCK_STEPS = 20 * MAX_RESULT_SIZE;

/** Matches a wait, such as `60`, `0.5` or `60ms`. */
const WAIT_WORD = /^\d{1,9}(\.\d+)?(ms)?$/;
/** Splits a word such as `+KeyA` into its sign and its name. A lone `+` or `-` is a name. */
const KEY_WORD = /^([-+](?=.))?(.+)$/s;

interface Timer {
  time: number;
  callback(): void;
}

/**
 * Plays input through the real engine and action runner, with a fake clock. Keys and firings are
 * only recorded, and external effects are skipped.
 */
export class Simulation implements Clock {
  #result: SimulationResult = { output: [], fired: [] };
  #device: string;
  #engine: Engine;
  #runner: ActionRunner;
  #now = 0;
  #clockSteps = 0;
  /** The pending timers, earliest first. */
  #timers: Timer[] = [];

  constructor(config: Config, layout: Layout, device: string) {
    const { output, fired } = this.#result;
    const actions = new Map(Object.entries(config.actions));
    const layers = new Layers();
    layers.applyConfig(config.bindings.map(({ layer }) => layer), new Set());
    const fire = (firing: Firing): void => {
      fired.push(firing.action);
      runner.start(firing, actions.get(firing.action) ?? {});
    };
    const runner = new ActionRunner({
      clock: this,
      config: () => config,
      layout: () => layout,
      sendKey: (code, down) => output.push((down ? "+" : "-") + code),
      fire,
      performExternal: () => "",
    }, layers);
    this.#runner = runner;
    this.#device = device;
    this.#engine = new Engine(Keymap.fromConfig(config), layers, config, {
      keyboard: runner.keyboard,
      oneShots: runner.oneShots,
      sink: {
        press: (name, trigger) =>
          runner.press(new Firing(name, 1, trigger), actions.get(name) ?? {}),
        tap: (name, amount, trigger) => fire(new Firing(name, amount, trigger)),
        passThroughFailed() {},
      },
    });
  }

  now(): number {
    return this.#now;
  }

  after(delayMs: number, callback: () => void): Disposable {
    const timer = { time: this.#now + delayMs, callback };
    const index = this.#timers.findLastIndex(({ time }) => time <= timer.time) + 1;
    this.#timers.splice(index, 0, timer);
    return {
      [Symbol.dispose]: () => {
        this.#timers = this.#timers.filter((other) => other !== timer);
      },
    };
  }

  /** Plays one word of the input: a press, a release, a tap or a wait. */
  play(word: string): void {
    if (WAIT_WORD.test(word)) return this.#runUntil(this.#now + parseFloat(word));
    const [, sign, name] = KEY_WORD.exec(word)!;
    const [code] = keysOf(canonicalName(name));
    const isPressed = sign !== "-";
    const isReleased = sign !== "+";
    if (isMomentary(code)) {
      if (isPressed) this.#engine.tap(code, this.#device, 1, this.#now);
    } else {
      const passThrough = true;
      if (isPressed) this.#engine.down(code, this.#device, this.#now, passThrough);
      if (isReleased) this.#engine.up(code, this.#device, this.#now);
    }
    this.#runUntil(this.#now);
  }

  /** Runs the clock until nothing is pending, and returns the result. */
  finish(): SimulationResult {
    while (true) {
      // A key that the input leaves down would otherwise repeat its action for ever.
      this.#runner.stopRepeats();
      const deadline = this.#nextDeadline;
      if (deadline === Infinity) return this.#result;
      this.#runUntil(deadline);
    }
  }

  /** When a timer or the engine next has work, or `Infinity` if neither has any. */
  get #nextDeadline(): number {
    return Math.min(this.#timers[0]?.time ?? Infinity, this.#engine.deadline);
  }

  /** Advances the clock to `endTime`, and stops at each deadline on the way to do its work. */
  #runUntil(endTime: number): void {
    while (true) {
      this.#countClockStep();
      const deadline = this.#nextDeadline;
      if (deadline > endTime) break;
      this.#now = Math.max(this.#now, deadline);
      if (deadline === this.#timers[0]?.time) this.#timers.shift()!.callback();
      this.#engine.advance(this.#now);
    }
    this.#now = endTime;
  }

  /** Counts one advance of the clock. Throws above `MAX_RESULT_SIZE` or `MAX_CLOCK_STEPS`. */
  #countClockStep(): void {
    const { output, fired } = this.#result;
    this.#clockSteps++;
    const resultSize = output.length + fired.length;
    if (resultSize <= MAX_RESULT_SIZE && this.#clockSteps <= MAX_CLOCK_STEPS) return;
    throw new Problem(422, {
      code: "simulation-too-large",
      cause: `The simulation produces over ${MAX_RESULT_SIZE} keys and firings.`,
      fix: "Simulate less input, or shorter waits.",
    });
  }
}
