import type { BusEvent } from "../bus/event.ts";
import type { PluginContext } from "../host/plugin.ts";
import type { Child } from "./child.ts";
import type { Lists } from "./protocol.ts";

/** How far a plugin's copy of the lists may lag when nothing else is sent to it. */
const LIST_DELAY_MS = 50;

/** Sends a plugin the events that it may hear, and keeps its copy of the lists fresh. */
export class Feed implements Disposable {
  #ctx: PluginContext;
  #child: Child;
  #stale = new Set<keyof Lists>(["lights", "devices", "actions"]);
  #timer: Disposable | undefined;
  #listener: Disposable;

  constructor(ctx: PluginContext, child: Child, mayHear: (event: BusEvent) => boolean) {
    this.#ctx = ctx;
    this.#child = child;
    this.#listener = ctx.on("*", (event) => {
      const { type } = event;
      if (type === "light.changed") this.touch("lights");
      else if (type.startsWith("device.")) this.touch("devices", "lights");
      else if (type.startsWith("plugin.") || type === "action.changed") this.touch("actions");
      if (!mayHear(event)) return;
      this.flush();
      child.post({ kind: "event", event: ctx.makePublic(event) });
    });
  }

  /** Notes that some lists have changed. */
  touch(...lists: (keyof Lists)[]): void {
    for (const list of lists) this.#stale.add(list);
    this.#timer ??= this.#ctx.after(LIST_DELAY_MS, () => {
      this.#timer = undefined;
      this.flush();
    });
  }

  /** Sends the lists that have changed. */
  flush(): void {
    if (this.#stale.size === 0) return;
    const lists = [...this.#stale].map((list) => [list, this.#ctx[list].list()]);
    this.#stale.clear();
    this.#child.post({ kind: "lists", lists: Object.fromEntries(lists) });
  }

  [Symbol.dispose](): void {
    this.#listener[Symbol.dispose]();
    this.#timer?.[Symbol.dispose]();
  }
}
