import type { BusEvent } from "../bus/event.ts";
import type { PluginContext } from "../host/plugin.ts";
import type { Lists } from "./protocol.ts";
import type { Sandbox } from "./sandbox.ts";

/**
 * How long a changed list waits to be sent, unless it is sent sooner, ahead of an event or a
 * `Question`.
 */
const LIST_DELAY_MS = 50;

/**
 * Sends a sandbox the events that its plugin may listen to. Also keeps the sandbox's copies of the
 * lists of lights, devices and actions up to date.
 */
export class EventForwarder implements Disposable {
  #ctx: PluginContext;
  #sandbox: Sandbox;
  #staleLists = new Set<keyof Lists>(["lights", "devices", "actions"]);
  #timer: Disposable | undefined;
  #listener: Disposable;

  constructor(ctx: PluginContext, sandbox: Sandbox, isAllowed: (event: BusEvent) => boolean) {
    this.#ctx = ctx;
    this.#sandbox = sandbox;
    this.#listener = ctx.on("*", (event) => {
      const { type } = event;
      if (type === "light.changed") this.markStale("lights");
      else if (type.startsWith("device.")) this.markStale("devices", "lights");
      else if (type.startsWith("plugin.") || type === "action.changed") this.markStale("actions");
      if (!isAllowed(event)) return;
      this.sendStaleLists();
      sandbox.post({ kind: "event", event: ctx.makePublic(event) });
    });
  }

  /** Records that `lists` have changed, and schedules sending them. */
  markStale(...lists: (keyof Lists)[]): void {
    for (const list of lists) this.#staleLists.add(list);
    this.#timer ??= this.#ctx.after(LIST_DELAY_MS, () => {
      this.#timer = undefined;
      this.sendStaleLists();
    });
  }

  /** Immediately sends the lists that have changed. */
  sendStaleLists(): void {
    if (this.#staleLists.size === 0) return;
    const lists = [...this.#staleLists].map((name) => [name, this.#ctx[name].list()]);
    this.#staleLists.clear();
    this.#sandbox.post({ kind: "lists", lists: Object.fromEntries(lists) });
  }

  [Symbol.dispose](): void {
    this.#listener[Symbol.dispose]();
    this.#timer?.[Symbol.dispose]();
  }
}
