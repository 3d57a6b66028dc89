import {
  decodeJson,
  messageOf,
  Problem,
  quote,
  throwIfInvalid,
  validate,
} from "../../../core/mod.ts";
import { type Config, configSchema } from "../config.ts";
import { type Clock, Firing } from "../actions/firing.ts";
import { ActionRunner } from "../actions/action_runner.ts";
import { Engine } from "../engine/engine.ts";
import { Keymap } from "../engine/keymap.ts";
import { Layers } from "../engine/layers.ts";
import { isMomentary, keysOf, properName } from "../bindings/key_names.ts";
import { typingErrors } from "../layout/choice.ts";
import { Layout } from "../layout/layout.ts";
import LayoutReader from "../layout/xkb.ts";
import { routes, type Simulated } from "./routes.ts";

/** The most keys and firings that one simulation may give. */
export const MAX_SIMULATED = 200_000;

/** A repeat that finds its action still waiting gives nothing, and yet takes time. */
const MAX_STEPS = 20 * MAX_SIMULATED;

/** What to simulate. */
export interface Scenario {
  config: unknown;
  /** Such as `+Space 60 +KeyT 30 -Space -KeyT`. A bare name is a tap. */
  input: string;
  /** The keyboard's id. By default, the first that the config grabs or names. */
  device?: string;
  /** What `auto` stands for. */
  desktopLayout?: string | null;
}

/** Plays input through the real engine on fake time. Nothing leaves it but its answer. */
export default class Simulator {
  /** Answers a request's body. It takes and returns JSON, which the main thread copies quickly. */
  answer(body: Uint8Array, savedConfigJson: string, desktopLayout: string | null): string {
    if (body.length === 0) throw new Problem(400, "The body is empty. Send JSON.");
    const scenario = validate(routes.simulate.body!, decodeJson(body));
    const config = scenario.config ?? JSON.parse(savedConfigJson);
    return JSON.stringify(this.simulate({ ...scenario, config, desktopLayout }));
  }

  simulate({ config: given, input, device, desktopLayout }: Scenario): Simulated {
    const config = validate(configSchema, given, { at: ["config"] });
    const name = config.layout === "auto" ? desktopLayout : config.layout;
    const layout = name ? new Layout(name, new LayoutReader().read(name)) : new Layout();
    const actions = Object.entries(config.actions);
    throwIfInvalid(actions.flatMap(([name, action]) => typingErrors(name, action, layout)));
    const named = [...Object.keys(config.grab), ...config.bindings.map(({ device }) => device)];
    const simulation = new Simulation(config, layout, device ?? named.find(Boolean) ?? "keyboard");
    for (const [index, word] of (input.match(/\S+/g) ?? []).entries()) {
      try {
        simulation.play(word);
      } catch (error) {
        throw new Problem(422, `input: word ${index + 1}, ${quote(word)}: ${messageOf(error)}`);
      }
    }
    return simulation.end();
  }
}

class Simulation implements Clock {
  #result: Simulated = { output: [], fired: [] };
  #device: string;
  #engine: Engine;
  #runner: ActionRunner;
  #now = 0;
  #steps = 0;
  #timers: { time: number; callback(): void }[] = [];

  constructor(config: Config, layout: Layout, device: string) {
    const { output, fired } = this.#result;
    const actions = new Map(Object.entries(config.actions));
    const layers = new Layers();
    layers.retune(config.bindings.map(({ layer }) => layer), new Set());
    const fire = (firing: Firing): void => {
      fired.push(firing.action);
      runner.start(firing, actions.get(firing.action) ?? {});
    };
    const runner = this.#runner = new ActionRunner({
      clock: this,
      config: () => config,
      layout: () => layout,
      key: (code, down) => output.push((down ? "+" : "-") + code),
      fire,
      perform: () => "",
    }, layers);
    const { keyboard, oneShots } = runner;
    this.#device = device;
    this.#engine = new Engine(Keymap.of(config), layers, config, {
      keyboard,
      oneShots,
      sink: {
        press: (name, cause) => runner.press(new Firing(name, 1, cause), actions.get(name) ?? {}),
        tap: (name, amount, cause) => fire(new Firing(name, amount, cause)),
        failed() {},
      },
    });
  }

  now(): number {
    return this.#now;
  }

  after(delayMs: number, callback: () => void): Disposable {
    const timer = { time: this.#now + delayMs, callback };
    this.#timers.splice(this.#timers.findLastIndex(({ time }) => time <= timer.time) + 1, 0, timer);
    return {
      [Symbol.dispose]: () => void (this.#timers = this.#timers.filter((t) => t !== timer)),
    };
  }

  play(word: string): void {
    if (/^\d{1,9}(\.\d+)?(ms)?$/.test(word)) return this.#runUntil(this.#now + parseFloat(word));
    const [, sign, name] = /^([-+](?=.))?(.+)$/s.exec(word)!;
    const [code] = keysOf(properName(name));
    if (isMomentary(code)) {
      if (sign !== "-") this.#engine.tap(code, this.#device, 1, this.#now);
    } else {
      if (sign !== "-") this.#engine.down(code, this.#device, this.#now, true);
      if (sign !== "+") this.#engine.up(code, this.#device, this.#now);
    }
    this.#runUntil(this.#now);
  }

  end(): Simulated {
    for (let time; (this.#runner.stopRepeats(), time = this.#nextTime) < Infinity;) {
      this.#runUntil(time);
    }
    return this.#result;
  }

  get #nextTime(): number {
    return Math.min(this.#timers[0]?.time ?? Infinity, this.#engine.deadline);
  }

  #runUntil(end: number): void {
    const { output, fired } = this.#result;
    for (let time; output.length + fired.length <= MAX_SIMULATED && ++this.#steps <= MAX_STEPS;) {
      if ((time = this.#nextTime) > end) return void (this.#now = end);
      this.#now = Math.max(this.#now, time);
      if (time === this.#timers[0]?.time) this.#timers.shift()!.callback();
      this.#engine.advance(this.#now);
    }
    throw new Problem(422, `It gives over ${MAX_SIMULATED} keys and firings. Simulate less.`);
  }
}
