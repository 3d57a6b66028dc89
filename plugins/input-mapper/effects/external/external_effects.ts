import {
  type PluginContext,
  type PluginStatus,
  Problem,
  ProgramError,
  RateLimit,
} from "../../../../core/mod.ts";
import type { Effect, EffectOf } from "../schema.ts";
import type { Values } from "../values/check.ts";
import { fillValues, usesScanText } from "../values/fill.ts";
import { Limiter } from "./limiter.ts";
import { prepareProgram } from "./programs.ts";

const WEBHOOK_TIMEOUT_MS = 5000;
const COMMAND_TIMEOUT_MS = 10_000;
/** This limits only the start of a launched program, which may then run for any time. */
const LAUNCH_TIMEOUT_MS = 10_000;
/**
 * How often one webhook, command, launch or MQTT effect may run. The rate is above that of key
 * repeat, and below that of a feedback loop.
 */
export const EFFECT_RATE_LIMIT = { perSecond: 40, burst: 100 };

/** An effect that acts outside the mapper, and that a simulation therefore skips. */
export type ExternalEffect = Exclude<Effect, { type: "keys" | "text" | "wait" | "layer" | "run" }>;

/** An effect that has turned on the filling in of values (placeholders such as `{text}`). */
type EffectWithValues = EffectOf<"emit" | "mqtt" | "webhook" | "command" | "launch"> & {
  values: true;
};

/** Performs the external effects: events, signals, MQTT messages, webhooks and programs. */
export class ExternalEffects {
  #ctx: PluginContext;
  #webhooks = new Limiter("webhooks");
  #commands = new Limiter("commands");
  #launches = new Limiter("launches", "Check that blinkbus desktop is still running.");
  #rateLimits = new WeakMap<ExternalEffect, RateLimit>();

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /**
   * Performs an effect. Resolves to a sentence that says what it did, or rejects with the reason
   * why it failed. An `emit` effect emits its event synchronously.
   */
  perform(effect: ExternalEffect, values: Values): Promise<string> {
    const result = this.#perform(effect, values);
    if (values.text !== undefined) return result.catch(rethrowWithoutProgramOutput);
    if (fillsValues(effect) && usesScanText(effect)) {
      return result.then((message) => `${message} No scan fired it, so {text} was left as it is.`);
    }
    return result;
  }

  /** Aborts every webhook and command, with the error message `reason`. */
  abortAll(reason: string): void {
    this.#webhooks.abortAll(reason);
    this.#commands.abortAll(reason);
  }

  async #perform(configured: ExternalEffect, values: Values): Promise<string> {
    const defaultPayload = { action: values.action, amount: values.amount };
    const effect = fillsValues(configured) ? fillValues(configured, values) : configured;
    if (leavesProcess(configured)) this.#checkRate(configured);
    switch (effect.type) {
      case "emit":
        this.#ctx.emit(effect.event, effect.payload ?? defaultPayload);
        return `Emitted ${effect.event}.`;
      case "signal":
        return await this.#showSignal(effect, values.action);
      case "cancel":
        return await this.#cancelSignal(effect.key);
      case "mqtt": {
        const { topic, payload = defaultPayload, retain } = effect;
        await this.#callPlugin("messages", "POST", "publish", { topic, payload, retain });
        return `Published to ${topic}.`;
      }
      case "webhook":
        return await this.#webhooks.run(effect.timeoutMs ?? WEBHOOK_TIMEOUT_MS, async (signal) => {
          const { callWebhook } = await import("./webhook.ts");
          return await callWebhook(effect, defaultPayload, signal);
        });
      case "command":
        return await this.#commands.run(
          effect.timeoutMs ?? COMMAND_TIMEOUT_MS,
          prepareProgram(this.#ctx, effect, values),
        );
      case "launch":
        return await this.#launches.run(
          LAUNCH_TIMEOUT_MS,
          prepareProgram(this.#ctx, effect, values),
        );
    }
  }

  async #showSignal(effect: EffectOf<"signal">, action: string): Promise<string> {
    // A signal replaces an earlier signal with the same key, so repeated firings do not pile up.
    const { type: _, key = action, ...signal } = effect;
    const response = await this.#callPlugin("signals", "POST", "signals", { ...signal, key });
    return (response as { warning?: string }).warning ?? `Showed ${effect.pattern}.`;
  }

  async #cancelSignal(key: string): Promise<string> {
    try {
      await this.#callPlugin("signals", "DELETE", `signals/${encodeURIComponent(key)}`);
      return `Cancelled ${key}.`;
    } catch (error) {
      if (error instanceof Problem && error.status === 404) return `${key} was not showing.`;
      throw error;
    }
  }

  /**
   * Throws if `effect` runs too often. A loop through another process comes back as an unrelated
   * firing, so its speed is the only way to recognise it.
   */
  #checkRate(effect: ExternalEffect): void {
    const limit = this.#rateLimits
      .getOrInsertComputed(effect, () => new RateLimit(EFFECT_RATE_LIMIT));
    const isWithinLimit = limit.take();
    if (isWithinLimit) return;
    throw new Problem(429, {
      code: "effect-rate-limited",
      cause: `The ${effect.type} effect was dropped, because it runs over ` +
        `${EFFECT_RATE_LIMIT.perSecond} times a second.`,
      fix: "Check for a loop in which the effect fires this action again.",
    });
  }

  /** Calls a route of the plugin that has `role`. */
  #callPlugin(
    role: NonNullable<PluginStatus["role"]>,
    ...request: [method: "POST" | "DELETE", path: string, body?: unknown]
  ): Promise<unknown> {
    const { plugins } = this.#ctx;
    const plugin = plugins.withRole(role);
    if (plugin) return plugins.call(plugin.id, ...request);
    throw new Problem(409, {
      code: "no-plugin-for-effect",
      cause: `This service has no plugin that handles ${role}.`,
    });
  }
}

function fillsValues(effect: ExternalEffect): effect is EffectWithValues {
  return "values" in effect && effect.values === true;
}

function leavesProcess({ type }: ExternalEffect): boolean {
  return type === "webhook" || type === "command" || type === "launch" || type === "mqtt";
}

/**
 * Keeps a scan private. A program's output may repeat the scan, and any client with read access can
 * see an action's result.
 */
function rethrowWithoutProgramOutput(error: unknown): never {
  if (!(error instanceof ProgramError && error.hasOutput)) throw error;
  throw new Error(`${error.summary} Its output is hidden, because it may contain the scan.`);
}
