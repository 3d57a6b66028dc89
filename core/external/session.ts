import type { Catalog } from "../bus/catalog.ts";
import type { BusEvent } from "../bus/event.ts";
import { matches } from "../bus/matches.ts";
import type { PluginContext } from "../host/plugin.ts";
import type { LightClaim } from "../lights/arbiter.ts";
import { detailsOf } from "../util/problem.ts";
import { withTimeout } from "../util/timers.ts";
import { EventForwarder } from "./event_forwarder.ts";
import { requirePermission, targetsOf } from "./manifest.ts";
import {
  type PluginMessage,
  type Question,
  type SerializedError,
  serializeError,
} from "./protocol.ts";
import { Sandbox } from "./sandbox.ts";
import { StateCopy } from "./state_copy.ts";

/** How many claims, actions and config listeners a plugin may hold at once. */
export const MAX_RESOURCES = 100;
/** How many lights a plugin may set in one claim. */
export const MAX_LIGHTS_PER_CLAIM = 100;
/** How long all of a plugin's `onStop` functions may take together. */
export const STOP_TIMEOUT_MS = 1000;

/**
 * How long after a claim's lifetime (`ttlMs`) the service ends the claim, if the plugin has not
 * done so.
 */
const CLAIM_GRACE_MS = 1000;

/** A plugin's source together with the permissions that were read from that exact source. */
export interface PluginCode {
  id: string;
  /** The file's name, without its folder. */
  file: string;
  source: string;
  permissions: string[];
}

type MessageOf<Kind> = Extract<PluginMessage, { kind: Kind }>;

/**
 * One run of an external plugin in one sandbox. Each message from the plugin is checked against its
 * permissions and then carried out on the real `ctx`. The plugin could bypass the checks inside its
 * own process, so security depends on the checks here.
 *
 * When the process ends, the session releases everything that the plugin held.
 */
export class Session {
  /** Resolves with the reason once the process has ended and its resources are released. */
  readonly ended: Promise<string>;
  #ctx: PluginContext;
  #catalog: Catalog;
  #code: PluginCode;
  #sandbox: Sandbox;
  #forwarder: EventForwarder;
  #state: StateCopy;
  /** The plugin's claims, actions and config listeners, by the ids that the plugin chose. */
  #resources = new Map<number, Disposable>();
  #claims = new Map<number, { claim: LightClaim; lights: Set<string> }>();

  constructor(ctx: PluginContext, catalog: Catalog, code: PluginCode, flags: readonly string[]) {
    const { state } = ctx;
    const allowedPatterns = targetsOf(code.permissions, "listen");
    const isOwnEvent = ({ type, source }: BusEvent): boolean =>
      type.startsWith(`${code.id}.`) && (catalog.ownerOf(type) ?? source) === code.id;
    const mayListenTo = (event: BusEvent): boolean =>
      isOwnEvent(event) || allowedPatterns.some((pattern) => matches(pattern, event.type));

    this.#ctx = ctx;
    this.#catalog = catalog;
    this.#code = code;
    this.#state = new StateCopy(state.keys().map((key) => [key, JSON.stringify(state.get(key))]));
    this.#sandbox = new Sandbox(flags, (message) => this.#handleMessage(message));
    this.#forwarder = new EventForwarder(ctx, this.#sandbox, mayListenTo);
    this.ended = this.#sandbox.ended.finally(() => {
      this.#forwarder[Symbol.dispose]();
      for (const resource of this.#resources.values()) resource[Symbol.dispose]();
    });
  }

  /** Loads the plugin and runs its `start`. If either fails, kills the process and rejects. */
  async start(): Promise<void> {
    const { file, source, permissions } = this.#code;
    const state = [...this.#state.jsonByKey];
    try {
      await this.ask({ ask: "load", file, source });
      await this.ask({ ask: "start", config: this.#ctx.config, permissions, state });
    } catch (error) {
      this.#sandbox.kill(detailsOf(error));
      throw error;
    }
  }

  /** Brings the plugin's lists up to date, sends it `question`, and returns its reply. */
  ask(question: Question): Promise<unknown> {
    this.#forwarder.sendStaleLists();
    return this.#sandbox.ask(question);
  }

  /** Gives the plugin a moment to clean up, and then kills its process. */
  async stop(): Promise<void> {
    await withTimeout(this.ask({ ask: "stop" }), STOP_TIMEOUT_MS, "timed out").catch(() => {});
    await this.#sandbox[Symbol.asyncDispose]();
  }

  /** An exception from this method kills the plugin's process. */
  #handleMessage(message: PluginMessage): void {
    const ctx = this.#ctx;
    switch (message.kind) {
      case "emit":
        return this.#emit(message);
      case "claim":
        return this.#addClaim(message);
      case "set":
      case "unset":
        return this.#updateClaim(message);
      case "offer":
        return this.#addAction(message);
      case "takeConfig":
        return this.#addConfigListener(message);
      case "release":
        return this.#release(message);
      case "run":
        return this.#handleActionRequest(message);
      case "store":
        return this.#state.set(message.entries, () => ctx.state.setMany(message.entries));
      case "delete":
        this.#state.jsonByKey.delete(message.key);
        return ctx.state.delete(message.key);
      case "log":
        return ctx.log(message.text, message.level);
      case "notice":
        return ctx.notice(message.text || undefined);
      case "fail":
        return ctx.fail(message.text);
    }
  }

  #emit({ type, payload }: MessageOf<"emit">): void {
    const { id } = this.#code;
    const owner = this.#catalog.ownerOf(type) ?? id;
    requirePermission(this.#code, "emit", type, owner);
    const isOwnType = owner === id && type.startsWith(`${id}.`);
    // Any other type is validated as if a client had posted the event.
    const validPayload = isOwnType ? payload : this.#catalog.admit(type, payload);
    this.#ctx.emit(type, validPayload);
  }

  #addClaim({ id, priority, ttlMs }: MessageOf<"claim">): void {
    // The plugin ends the claim with a timer of its own. The service sets a time limit too, because
    // only the service knows how long the machine has been suspended.
    const options = { priority, ttlMs: ttlMs && ttlMs + CLAIM_GRACE_MS };
    const claim = this.#acquire(id, () => this.#ctx.lights.claim(options));
    this.#claims.set(id, { claim, lights: new Set() });
  }

  #updateClaim(message: MessageOf<"set" | "unset">): void {
    const entry = this.#claims.get(message.id);
    if (!entry) return;
    const { claim, lights } = entry;
    if (message.kind === "unset") {
      lights.delete(message.light);
      claim.unset(message.light);
      return;
    }
    lights.add(message.light);
    if (lights.size > MAX_LIGHTS_PER_CLAIM) {
      throw new Error(`The plugin set over ${MAX_LIGHTS_PER_CLAIM} lights in one claim.`);
    }
    claim.set(message.light, message.value);
  }

  #addAction({ id, name, title, description, icon }: MessageOf<"offer">): void {
    const prefix = `${this.#code.id}.`;
    if (!name.startsWith(prefix)) {
      throw new Error(`A plugin's actions start with its id. Call this one "${prefix}${name}".`);
    }
    const run = (amount: number): unknown => this.ask({ ask: "act", action: id, amount });
    this.#acquire(id, () => this.#ctx.actions.add({ name, title, description, icon, run }));
    this.#forwarder.markStale("actions");
  }

  #addConfigListener({ id }: MessageOf<"takeConfig">): void {
    const applyConfig = (): unknown => this.ask({ ask: "configure", config: this.#ctx.config });
    this.#acquire(id, () => this.#ctx.onConfig(applyConfig));
  }

  #handleActionRequest({ id, name, amount }: MessageOf<"run">): void {
    // The plugin's process makes this same check first, so a failure here means it was bypassed.
    requirePermission(this.#code, "action", name);
    this.#runAction(name, amount).then((failure) =>
      this.#sandbox.post({ kind: "ran", id, failure })
    );
  }

  /** Runs an action for the plugin, and returns the error if it fails. */
  async #runAction(name: string, amount: number): Promise<SerializedError | undefined> {
    try {
      // The plugin cannot know which plugin owns the action right now, so failing this check is not
      // fatal.
      requirePermission(this.#code, "action", name, this.#ctx.actions.get(name)?.owner);
      await this.#ctx.actions.run(name, amount);
    } catch (error) {
      return serializeError(error);
    }
  }

  /** Creates a resource, and keeps it until the plugin releases `id` or the session ends. */
  #acquire<T extends Disposable>(id: number, create: () => T): T {
    if (this.#resources.size >= MAX_RESOURCES || this.#resources.has(id)) {
      throw new Error(
        `The plugin held over ${MAX_RESOURCES} claims and actions. Dispose of those not in use.`,
      );
    }
    const resource = create();
    this.#resources.set(id, resource);
    return resource;
  }

  #release({ id }: MessageOf<"release">): void {
    this.#resources.get(id)?.[Symbol.dispose]();
    this.#resources.delete(id);
    const wasClaim = this.#claims.delete(id);
    if (!wasClaim) this.#forwarder.markStale("actions");
  }
}
