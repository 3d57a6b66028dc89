import type { Catalog } from "../bus/catalog.ts";
import { matches } from "../bus/matches.ts";
import type { PluginContext } from "../host/plugin.ts";
import type { LightClaim } from "../lights/arbiter.ts";
import { withTimeout } from "../util/timers.ts";
import { Child } from "./child.ts";
import { Feed } from "./feed.ts";
import { demand, targetsOf } from "./manifest.ts";
import { type PluginMessage, type Question, toFailure } from "./protocol.ts";
import { StateCopy } from "./state_copy.ts";

/** The most layers and actions that a plugin may hold at once, and the most lights in a layer. */
export const MAX_HELD = 100;
/** How long a plugin's `onStop` functions may take together. */
export const GRACE_MS = 1000;

/** A plugin's file, as it was when its manifest was read. */
export interface Code {
  id: string;
  file: string;
  source: string;
  permissions: string[];
}

/** One process of a running plugin. Does for it what it may ask, and takes all back at its end. */
export class Session {
  /** Settles with the reason once the process is dead and what it held is released. */
  readonly ended: Promise<string>;
  #ctx: PluginContext;
  #catalog: Catalog;
  #code: Code;
  #child: Child;
  #feed: Feed;
  #state: StateCopy;
  #held = new Map<number, Disposable>();
  #layers = new Map<number, { layer: LightClaim; lights: Set<string> }>();

  constructor(ctx: PluginContext, catalog: Catalog, code: Code, flags: readonly string[]) {
    const { state } = ctx;
    this.#ctx = ctx;
    this.#catalog = catalog;
    this.#code = code;
    this.#state = new StateCopy(state.keys().map((key) => [key, JSON.stringify(state.get(key))]));
    this.#child = new Child(flags, (message) => this.#obey(message));
    const patterns = targetsOf(code.permissions, "listen");
    this.#feed = new Feed(
      ctx,
      this.#child,
      ({ type, source }) =>
        type.startsWith(`${code.id}.`) && (catalog.ownerOf(type) ?? source) === code.id ||
        patterns.some((pattern) => matches(pattern, type)),
    );
    this.ended = this.#child.ended.finally(() => {
      this.#feed[Symbol.dispose]();
      for (const resource of this.#held.values()) resource[Symbol.dispose]();
    });
  }

  /** Loads the plugin and runs its `start`. If that fails, ends the process and rejects. */
  async start(): Promise<void> {
    const { file, source, permissions } = this.#code;
    const state = [...this.#state.texts];
    try {
      await this.ask({ ask: "load", file, source });
      await this.ask({ ask: "start", config: this.#ctx.config, permissions, state });
    } catch (error) {
      this.#child.kill(toFailure(error).detail);
      throw error;
    }
  }

  /** Asks the process, whose lists are brought up to date first. */
  ask(question: Question): Promise<unknown> {
    this.#feed.flush();
    return this.#child.ask(question);
  }

  /** Lets the plugin clean up, and ends its process. */
  async stop(): Promise<void> {
    await withTimeout(this.ask({ ask: "stop" }), GRACE_MS, "late").catch(() => {});
    await this.#child[Symbol.asyncDispose]();
  }

  /** The plugin can get around the checks in its own process, so these are the ones that count. */
  #obey(message: PluginMessage): void {
    const ctx = this.#ctx;
    switch (message.kind) {
      case "emit":
        return this.#emit(message.type, message.payload);
      case "claim": {
        // The plugin ends the layer itself, but only we can tell how long the machine has slept.
        const ttlMs = message.ttlMs && message.ttlMs + GRACE_MS;
        const layer = this.#hold(message.id, () => ctx.lights.claim({ ...message, ttlMs }));
        return void this.#layers.set(message.id, { layer, lights: new Set() });
      }
      case "set":
      case "unset":
        return this.#light(message);
      case "offer":
        return this.#offer(message);
      case "takeConfig": {
        const apply = (): unknown => this.ask({ ask: "configure", config: ctx.config });
        return void this.#hold(message.id, () => ctx.onConfig(apply));
      }
      case "release":
        this.#held.get(message.id)?.[Symbol.dispose]();
        this.#held.delete(message.id);
        if (!this.#layers.delete(message.id)) this.#feed.touch("actions");
        return;
      case "run":
        demand(this.#code, "action", message.name);
        return void this.#run(message).then(() => undefined, toFailure)
          .then((failure) => this.#child.post({ kind: "ran", id: message.id, failure }));
      case "store":
        return this.#state.set(message.entries, () => ctx.state.setMany(message.entries));
      case "delete":
        this.#state.texts.delete(message.key);
        return ctx.state.delete(message.key);
      case "log":
        return ctx.log(message.text, message.level);
      case "notice":
        return ctx.notice(message.text || undefined);
      case "fail":
        return ctx.fail(message.text);
    }
  }

  /** The plugin cannot know who owns a name by now, so that is a refusal and no fault. */
  async #run({ name, amount }: { name: string; amount: number }): Promise<void> {
    demand(this.#code, "action", name, this.#ctx.actions.get(name)?.owner);
    await this.#ctx.actions.run(name, amount);
  }

  #emit(type: string, payload: unknown): void {
    const { id } = this.#code;
    const owner = this.#catalog.ownerOf(type) ?? id;
    demand(this.#code, "emit", type, owner);
    const own = owner === id && type.startsWith(`${id}.`);
    this.#ctx.emit(type, own ? payload : this.#catalog.admit(type, payload));
  }

  #light(message: Extract<PluginMessage, { kind: "set" | "unset" }>): void {
    const claim = this.#layers.get(message.id);
    if (!claim) return;
    if (message.kind === "unset") {
      claim.lights.delete(message.light);
      return claim.layer.unset(message.light);
    }
    if (claim.lights.add(message.light).size > MAX_HELD) {
      throw new Error(`It set over ${MAX_HELD} lights in one layer.`);
    }
    claim.layer.set(message.light, message.value);
  }

  #offer({ id, name, title, description, icon }: Extract<PluginMessage, { kind: "offer" }>): void {
    const prefix = `${this.#code.id}.`;
    if (!name.startsWith(prefix)) {
      throw new Error(`A plugin's actions start with its id. Call this one "${prefix}${name}".`);
    }
    const run = (amount: number): unknown => this.ask({ ask: "act", action: id, amount });
    this.#hold(id, () => this.#ctx.actions.add({ name, title, description, icon, run }));
    this.#feed.touch("actions");
  }

  #hold<T extends Disposable>(id: number, take: () => T): T {
    if (this.#held.size >= MAX_HELD || this.#held.has(id)) {
      throw new Error(`It held over ${MAX_HELD} layers and actions. Dispose of those not in use.`);
    }
    const resource = take();
    this.#held.set(id, resource);
    return resource;
  }
}
