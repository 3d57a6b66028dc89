import * as z from "zod";
import {
  decodeJson,
  didYouMean,
  type LightClaim,
  type LightState,
  Problem,
  quote,
  validate,
} from "../../core/mod.ts";
import type { Message } from "./broker.ts";
import type { Context } from "./config.ts";
import { requireFresh, requireLive } from "./freshness.ts";
import { fromCommand, lightCommand } from "./light_json.ts";
import { topicOf } from "./topics.ts";

/** Above the layer indicator, and below signals. */
const LIGHT_PRIORITY = 40;
/** How many commands may be under way at once. */
export const MAX_RUNNING_COMMANDS = 100;

const timed = z.looseObject({ time: z.number().optional() }, "expected a JSON object");
const run = z.strictObject({ amount: z.number().min(-1e6).max(1e6).default(1) });
const toggle = z.strictObject({ state: z.enum(["ON", "OFF"]) });

/** Carries out what arrives under `commands/`, as far as the user has allowed it. */
export class Commands {
  #ctx: Context;
  #layer: LightClaim | undefined;
  #running = 0;
  /** How each light was last lit, as Home Assistant sends a bare `ON` to have that again. */
  #lit = new Map<string, LightState>();

  constructor(ctx: Context) {
    this.#ctx = ctx;
  }

  get filters(): string[] {
    return [topicOf(this.#ctx.config.node, "commands/#")];
  }

  /** Obeys the command at `commands/<path>`, or rejects with why not. */
  async obey(path: string, message: Message): Promise<void> {
    requireLive(message);
    const { time, ...body } = validate(timed, parseBody(message.body));
    requireFresh(time, this.#ctx.config.maxAgeMs);
    if (this.#running >= MAX_RUNNING_COMMANDS) {
      throw new Problem(429, `${MAX_RUNNING_COMMANDS} commands are under way. Send fewer.`);
    }
    const [kind, ...name] = path.split("/");
    this.#running++;
    try {
      await this.#dispatch(kind, name.join("/"), body);
    } finally {
      this.#running--;
    }
  }

  /** Gives back every light that a command has set. */
  releaseLights(): void {
    this.#layer?.[Symbol.dispose]();
    this.#layer = undefined;
  }

  #dispatch(kind: string, name: string, body: object): unknown {
    const { config, actions, plugins } = this.#ctx;
    switch (kind) {
      case "signals":
        permit(config.allowSignals, "Turn on allowSignals");
        return this.#signal(name, body);
      case "actions":
        permit(config.allowActions.includes(name), `Add ${quote(name)} to allowActions`);
        return actions.run(name, validate(run, body).amount);
      case "plugins":
        permit(config.allowPlugins.includes(name), `Add ${quote(name)} to allowPlugins`);
        return plugins.setEnabled(name, validate(toggle, body).state === "ON");
      case "lights":
        permit(config.allowLights, "Turn on allowLights");
        return this.#setLight(name, validate(lightCommand, body));
      case "indicators": {
        permit(config.allowLights, "Turn on allowLights");
        const command = validate(lightCommand, body);
        return this.#setLight(name, command.state === "OFF" ? { state: "AUTO" } : command);
      }
    }
    throw new Problem(
      404,
      "There is no such command. Use signals, actions, plugins, lights or indicators.",
    );
  }

  #signal(name: string, body: object): Promise<unknown> {
    const { plugins } = this.#ctx;
    const id = plugins.withRole("signals")?.id;
    if (!id) throw new Problem(404, "No plugin here shows signals.");
    if (name === "") return plugins.call(id, "POST", "signals", body);
    return plugins.call(id, "DELETE", `signals/${encodeURIComponent(name)}`);
  }

  #setLight(name: string, command: z.infer<typeof lightCommand>): void {
    if (command.state === "AUTO" && name === "") return this.releaseLights();
    if (command.state === "AUTO") return this.#layer?.unset(name);
    const lights = this.#ctx.lights.list();
    const light = lights.find(({ id }) => id === name || id.endsWith(`/${name}`));
    if (!light) {
      const guess = didYouMean(name, lights.map(({ id }) => id));
      throw new Problem(404, `There is no light ${quote(name)}.${guess} See GET /api/lights.`);
    }
    this.#layer ??= this.#ctx.lights.claim({ priority: LIGHT_PRIORITY });
    const kept = this.#lit.get(light.id) ?? (light.on ? light : undefined);
    const asked = fromCommand(command, kept);
    const isLit = asked.on && asked.level !== 0 && asked.color !== "#000000";
    if (isLit) this.#lit.set(light.id, asked);
    else if (kept) this.#lit.set(light.id, kept);
    this.#layer.set(name, asked);
  }
}

function permit(allowed: boolean, fix: string): void {
  if (!allowed) throw new Problem(403, `It is not allowed. ${fix}.`);
}

/** JSON, nothing, or a bare word such as `ON`, which stands for `{"state": "ON"}`. */
function parseBody(bytes: Uint8Array): unknown {
  const word = /^\s*(ON|OFF|AUTO)\s*$/i.exec(new TextDecoder().decode(bytes))?.[1];
  return word ? { state: word.toUpperCase() } : decodeJson(bytes) ?? {};
}
