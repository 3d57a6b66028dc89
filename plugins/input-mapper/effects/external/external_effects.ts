import {
  type PluginContext,
  type PluginStatus,
  Problem,
  ProgramError,
  RateLimit,
} from "../../../../core/mod.ts";
import { Limiter } from "./limiter.ts";
import { runnerOf } from "./programs.ts";
import type { ExternalEffect } from "../../actions/action_runner.ts";
import { fillValues, takesText, type Values } from "../values/fill.ts";

const WEBHOOK_TIMEOUT_MS = 5000;
const COMMAND_TIMEOUT_MS = 10_000;
/** For the start alone. */
const LAUNCH_TIMEOUT_MS = 10_000;
/** How often one webhook, command or launch may run. Key repeat is slower, and a loop is faster. */
export const OUTSIDE_RATE = { perSecond: 40, burst: 100 };

/** Carries out the effects that reach beyond the keyboard. */
export class ExternalEffects {
  #ctx: PluginContext;
  #webhooks = new Limiter("webhooks");
  #commands = new Limiter("commands");
  #launches = new Limiter("launches", "Is blinkbus desktop stopped?");
  #rates = new WeakMap<ExternalEffect, RateLimit>();

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /** Says what was done, or rejects with why it was not. An event is emitted before it returns. */
  perform(effect: ExternalEffect, values: Values): Promise<string> {
    const performed = this.#perform(effect, values);
    if (values.text === undefined) {
      if (!("values" in effect && effect.values && takesText(effect))) return performed;
      return performed.then((said) => `${said} No scan fired it, so {text} was left as it is.`);
    }
    // Every reader can see an action's result, and a program's output may repeat a private scan.
    return performed.catch((error) => {
      if (!(error instanceof ProgramError) || error.message === error.summary) throw error;
      throw new Error(`${error.summary} What it printed is hidden, as that may repeat the scan.`);
    });
  }

  /** Ends every webhook and command. */
  abortAll(): void {
    this.#webhooks.abortAll();
    this.#commands.abortAll();
  }

  async #perform(given: ExternalEffect, values: Values): Promise<string> {
    const fired = { action: values.action, amount: values.amount };
    const effect = "values" in given && given.values ? fillValues(given, values) : given;
    if ("url" in given || "argv" in given || "topic" in given) this.#checkRate(given);
    switch (effect.type) {
      case "emit":
        this.#ctx.emit(effect.event, effect.payload ?? fired);
        return `Emitted ${effect.event}.`;
      case "signal": {
        // With a key, each firing replaces the last, and none pile up.
        const { type: _, key = values.action, ...signal } = effect;
        const answer = await this.#call("signals", "POST", "signals", { ...signal, key });
        return (answer as { warning?: string }).warning ?? `Showed ${effect.pattern}.`;
      }
      case "cancel":
        return await this.#call("signals", "DELETE", `signals/${encodeURIComponent(effect.key)}`)
          .then(() => `Cancelled ${effect.key}.`, (error) => {
            if (error.status === 404) return `${effect.key} was not showing.`;
            throw error;
          });
      case "mqtt": {
        const { topic, payload = fired, retain } = effect;
        await this.#call("messages", "POST", "publish", { topic, payload, retain });
        return `Published to ${topic}.`;
      }
      case "webhook":
        return await this.#webhooks.run(
          effect.timeoutMs ?? WEBHOOK_TIMEOUT_MS,
          async (signal) => (await import("./webhook.ts")).callWebhook(effect, fired, signal),
        );
      case "command":
        return await this.#commands.run(
          effect.timeoutMs ?? COMMAND_TIMEOUT_MS,
          runnerOf(this.#ctx, effect, values),
        );
      case "launch":
        return await this.#launches.run(LAUNCH_TIMEOUT_MS, runnerOf(this.#ctx, effect, values));
    }
  }

  /** A loop that leaves the process comes back as a new firing, and shows only in its speed. */
  #checkRate(effect: ExternalEffect): void {
    if (this.#rates.getOrInsertComputed(effect, () => new RateLimit(OUTSIDE_RATE)).take()) return;
    throw new Problem(
      429,
      `Its ${effect.type} was dropped, as it runs over ${OUTSIDE_RATE.perSecond} times a second. ` +
        "Is it in a loop, which fires this action again?",
    );
  }

  #call(
    role: NonNullable<PluginStatus["role"]>,
    ...request: [method: "POST" | "DELETE", path: string, body?: unknown]
  ): Promise<unknown> {
    const { plugins } = this.#ctx;
    const plugin = plugins.withRole(role);
    if (!plugin) throw new Problem(409, `No plugin here takes ${role}.`);
    return plugins.call(plugin.id, ...request);
  }
}
