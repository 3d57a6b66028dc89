import * as z from "zod";
import {
  decodeJson,
  didYouMean,
  type LightClaim,
  type LightState,
  Problem,
  quote,
  validate,
} from "../../../core/mod.ts";
import type { Context } from "../config.ts";
import type { Message } from "../connection/connection.ts";
import {
  applyLightCommand,
  type LightCommand,
  lightCommand,
} from "../home_assistant/light_json.ts";
import { topicOf } from "../topics.ts";
import { requireNotRetained, requireRecentTime } from "./freshness.ts";

/**
 * The priority for lights that are set by a command. It is above the priority of the mapper's layer
 * indicator, and below that of signals.
 */
const LIGHT_PRIORITY = 40;
/** How many commands may run at once. */
const MAX_RUNNING_COMMANDS = 100;

const commandEnvelope = z.looseObject({ time: z.number().optional() }, "expected a JSON object");
const actionCommand = z.strictObject({ amount: z.number().min(-1e6).max(1e6).default(1) });
const pluginCommand = z.strictObject({ state: z.enum(["ON", "OFF"]) });

/** Runs the commands that arrive under `blinkbus/<node>/commands/`, if the config allows them. */
export class Commands {
  #ctx: Context;
  #claim: LightClaim | undefined;
  #runningCount = 0;
  /** Each light's last lit state. Home Assistant sends a plain `ON` and expects that state back. */
  #lastLitStates = new Map<string, LightState>();

  constructor(ctx: Context) {
    this.#ctx = ctx;
  }

  /** The topic filters that this class needs a subscription to. */
  get filters(): string[] {
    return [topicOf(this.#ctx.config.node, "commands/#")];
  }

  /**
   * Runs the command that was published to `commands/<path>`. Rejects if it is refused or fails.
   */
  async run(path: string, message: Message): Promise<void> {
    requireNotRetained(message);
    const { time, ...body } = validate(commandEnvelope, parseBody(message.body));
    requireRecentTime(time, this.#ctx.config.maxAgeMs);
    if (this.#runningCount >= MAX_RUNNING_COMMANDS) {
      throw new Problem(429, {
        code: "mqtt-too-many-commands",
        cause: `${MAX_RUNNING_COMMANDS} commands are already running.`,
        fix: "Send fewer at a time.",
      });
    }
    const [kind, ...nameParts] = path.split("/");
    this.#runningCount++;
    try {
      await this.#dispatch(kind, nameParts.join("/"), body);
    } finally {
      this.#runningCount--;
    }
  }

  /** Releases the claim on every light that a command has set. */
  releaseLights(): void {
    this.#claim?.[Symbol.dispose]();
    this.#claim = undefined;
  }

  #dispatch(kind: string, name: string, body: object): unknown {
    const { config, actions, plugins } = this.#ctx;
    switch (kind) {
      case "signals":
        requireAllowed(config.allowSignals, "Turn on allowSignals.");
        return this.#showOrCancelSignal(name, body);
      case "actions":
        requireAllowed(config.allowActions.includes(name), `Add ${quote(name)} to allowActions.`);
        return actions.run(name, validate(actionCommand, body).amount);
      case "plugins":
        requireAllowed(config.allowPlugins.includes(name), `Add ${quote(name)} to allowPlugins.`);
        return plugins.setEnabled(name, validate(pluginCommand, body).state === "ON");
      case "lights":
        requireAllowed(config.allowLights, "Turn on allowLights.");
        return this.#setLight(name, validate(lightCommand, body));
      case "indicators": {
        requireAllowed(config.allowLights, "Turn on allowLights.");
        const command = validate(lightCommand, body);
        // An indicator is a lock light, or the Compose or Kana light. Here `OFF` releases the
        // light, so that it shows its own state again.
        return this.#setLight(name, command.state === "OFF" ? { state: "AUTO" } : command);
      }
    }
    throw new Problem(404, {
      code: "mqtt-command-not-found",
      cause: "There is no such command.",
      fix: "Use signals, actions, plugins, lights or indicators.",
    });
  }

  /** The topic `signals` shows a signal, and `signals/<key>` cancels the signal with that key. */
  #showOrCancelSignal(key: string, body: object): Promise<unknown> {
    const { plugins } = this.#ctx;
    const notifierId = plugins.withRole("signals")?.id;
    if (!notifierId) {
      throw new Problem(404, {
        code: "signals-plugin-missing",
        cause: "This service has no plugin that shows signals.",
      });
    }
    if (key === "") return plugins.call(notifierId, "POST", "signals", body);
    return plugins.call(notifierId, "DELETE", `signals/${encodeURIComponent(key)}`);
  }

  /** `name` is a light's id, or a name such as `scroll`, which means that light on every device. */
  #setLight(name: string, command: LightCommand): void {
    if (command.state === "AUTO") {
      if (name === "") this.releaseLights();
      else this.#claim?.unset(name);
      return;
    }
    const lights = this.#ctx.lights.list();
    const light = lights.find(({ id }) => id === name || id.endsWith(`/${name}`));
    if (!light) {
      const suggestion = didYouMean(name, lights.map(({ id }) => id));
      throw new Problem(404, {
        code: "light-not-found",
        cause: `There is no light ${quote(name)}.${suggestion}`,
        fix: "See GET /api/lights.",
      });
    }
    this.#claim ??= this.#ctx.lights.claim({ priority: LIGHT_PRIORITY });
    const lastLit = this.#lastLitStates.get(light.id) ?? (light.on ? light : undefined);
    const requested = applyLightCommand(command, lastLit);
    const isLit = requested.on && requested.level !== 0 && requested.color !== "#000000";
    if (isLit) this.#lastLitStates.set(light.id, requested);
    else if (lastLit) this.#lastLitStates.set(light.id, lastLit);
    this.#claim.set(name, requested);
  }
}

function requireAllowed(isAllowed: boolean, fix: string): void {
  if (isAllowed) return;
  throw new Problem(403, {
    code: "mqtt-command-not-allowed",
    cause: "This command is not allowed.",
    fix,
  });
}

/** Parses a body that is JSON, empty, or a word such as `ON`, which means `{"state": "ON"}`. */
function parseBody(bytes: Uint8Array): unknown {
  const word = /^\s*(ON|OFF|AUTO)\s*$/i.exec(new TextDecoder().decode(bytes))?.[1];
  if (word) return { state: word.toUpperCase() };
  return decodeJson(bytes) ?? {};
}
