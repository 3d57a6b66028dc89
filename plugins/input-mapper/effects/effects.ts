import { type PluginContext, Problem, quote, RateLimit } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import type { Layers } from "../engine/layers.ts";
import type { Output } from "../output.ts";
import { parseInput } from "../parse_input.ts";
import { Limiter } from "./limiter.ts";
import { runnerOf } from "./programs.ts";
import type { Effect, EffectOf } from "./schema.ts";

const WEBHOOK_TIMEOUT_MS = 5000;
const COMMAND_TIMEOUT_MS = 10_000;
/** For the start alone. */
const LAUNCH_TIMEOUT_MS = 10_000;
/** How many actions one `run` effect may run, directly or through others. */
export const MAX_CAUSED_RUNS = 100;
/** How often one webhook, command or launch may run. Key repeat is slower, and a loop is faster. */
export const OUTSIDE_RATE = { perSecond: 40, burst: 100 };

/** One run of an action, as its effects see it. */
export interface Firing {
  action: string;
  amount: number;
  /** What to undo when the action is released. */
  releases: (() => void)[];
}

/** Carries effects out. What is quick happens before `perform` returns, and the rest later. */
export class Effects {
  #ctx: PluginContext<Config>;
  #layers: Layers;
  #output: Output;
  #webhooks = new Limiter("webhooks");
  #commands = new Limiter("commands");
  #launches = new Limiter("launches", "Is blinkbus desktop stopped?");
  /** The actions whose `run` effects led here. */
  #callers: string[] = [];
  #causedRuns = 0;
  #rates = new WeakMap<Effect, RateLimit>();

  constructor(ctx: PluginContext<Config>, layers: Layers, output: Output) {
    this.#ctx = ctx;
    this.#layers = layers;
    this.#output = output;
  }

  /** The layers that an effect of the config can latch. */
  get latchable(): Set<string> {
    const effects = Object.values(this.#ctx.config.actions).flatMap((action) => action.do ?? []);
    return new Set(
      effects.flatMap((effect) =>
        effect.type === "layer" && (effect.mode ?? "hold") !== "hold" ? effect.layer : []
      ),
    );
  }

  /** Says what was done, or rejects with why it was not. */
  async perform(effect: Effect, { action, amount, releases }: Firing): Promise<string> {
    const fired = { action, amount };
    if ("url" in effect || "argv" in effect) this.#checkRate(effect);
    switch (effect.type) {
      case "emit":
        this.#ctx.emit(effect.event, effect.payload ?? fired);
        return `Emitted ${effect.event}.`;
      case "run":
        await this.#run(effect.action, fired);
        return `Ran ${effect.action}.`;
      case "keys":
        releases.push(this.#output.type(parseInput(effect.keys)));
        return `Sent ${effect.keys}.`;
      case "layer":
        return this.#changeLayer(effect, releases);
      case "webhook":
        return await this.#webhooks.run(
          effect.timeoutMs ?? WEBHOOK_TIMEOUT_MS,
          async (signal) => (await import("./webhook.ts")).callWebhook(effect, fired, signal),
        );
      case "command":
        return await this.#commands.run(
          effect.timeoutMs ?? COMMAND_TIMEOUT_MS,
          runnerOf(this.#ctx, effect, fired),
        );
      case "launch":
        return await this.#launches.run(LAUNCH_TIMEOUT_MS, runnerOf(this.#ctx, effect, fired));
    }
  }

  /** Ends every webhook and command. */
  abortAll(): void {
    this.#webhooks.abortAll();
    this.#commands.abortAll();
  }

  /** A loop that leaves the process comes back as a new firing, and shows only in its speed. */
  #checkRate(effect: Effect): void {
    if (this.#rates.getOrInsertComputed(effect, () => new RateLimit(OUTSIDE_RATE)).take()) return;
    throw new Problem(
      429,
      `Its ${effect.type} was dropped, as it runs over ${OUTSIDE_RATE.perSecond} times a second. ` +
        "Is it in a loop, which fires this action again?",
    );
  }

  #run(name: string, { action, amount }: Omit<Firing, "releases">): Promise<void> {
    const chain = [...this.#callers, action];
    if (chain.length === 1) this.#causedRuns = 0;
    if (chain.includes(name)) {
      throw new Problem(409, `Cut a loop of actions: ${[...chain, name].map(quote).join(" → ")}.`);
    }
    if (++this.#causedRuns > MAX_CAUSED_RUNS) {
      throw new Problem(409, `${quote(chain[0])} runs over ${MAX_CAUSED_RUNS} actions. Run fewer.`);
    }
    this.#callers.push(action);
    try {
      return this.#ctx.actions.run(name, amount);
    } finally {
      this.#callers.pop();
    }
  }

  #changeLayer({ layer, mode = "hold" }: EffectOf<"layer">, releases: Firing["releases"]): string {
    if (mode === "hold") releases.push(this.#layers.hold(layer));
    else if (mode === "toggle") this.#layers.toggle(layer);
    else this.#layers.switchTo(layer);
    return `Turned the layer ${layer} ${this.#layers.scopes.includes(layer) ? "on" : "off"}.`;
  }
}
