import { type PluginContext, Problem, quote, type RouteRequest } from "../../core/mod.ts";
import { type FeedStatus, HOOK_UNAUTHORIZED } from "./api.ts";
import type { Config, Poll } from "./config.ts";
import { Feed } from "./feed.ts";
import type { Poller } from "./polls/poller.ts";
import type { SignalSync } from "./signal_sync.ts";

/**
 * Keeps a `Feed` for each hook and poll in the config, and a `Poller` for each poll. The code for
 * hooks and polls is imported on demand, so that it costs nothing at start-up unless it is used.
 */
export class FeedManager {
  #ctx: PluginContext<Config>;
  #signals: SignalSync;
  #feeds = new Map<string, Feed>();
  #pollers = new Map<string, Poller>();

  constructor(ctx: PluginContext<Config>, signals: SignalSync) {
    this.#ctx = ctx;
    this.#signals = signals;
  }

  list(): FeedStatus[] {
    return [...this.#feeds.values()].map((feed) => feed.status);
  }

  /** Adds and removes feeds and pollers to match the current config. */
  async applyConfig(previous: Config): Promise<void> {
    const ctx = this.#ctx;
    await this.#signals.validateLooks();
    const { hooks, polls } = ctx.config;
    const names = new Set(Object.keys({ ...hooks, ...polls }));
    for (const name of this.#feeds.keys()) {
      if (!names.has(name)) this.#feeds.delete(name);
    }
    for (const name of names) {
      this.#feeds.getOrInsertComputed(name, () => new Feed(name, this.#signals));
    }
    // An unchanged poller keeps running with its schedule, which a server's rate limit may have
    // set.
    for (const [name, poller] of this.#pollers) {
      if (isSameExceptLooks(poller.poll, polls[name])) continue;
      poller[Symbol.dispose]();
      this.#pollers.delete(name);
    }
    // If a feed now watches something else, its old failures will never be resolved.
    for (const name of names) {
      const hasNewTarget = targetOf(previous, name) !== targetOf(ctx.config, name);
      if (hasNewTarget) await this.#signals.resetFeed(name);
    }
    for (const [name, poll] of Object.entries(polls)) {
      const { Poller } = await import("./polls/poller.ts");
      this.#pollers.getOrInsertComputed(name, () => new Poller(ctx, this.#feeds.get(name)!, poll));
    }
    await this.#signals.sync();
  }

  /** Handles a request to the hook `name`, and returns a summary of its effect. */
  async deliver(name: string, request: RouteRequest): Promise<string> {
    const { handleDelivery } = await import("./hook.ts");
    const { hooks } = this.#ctx.config;
    const feed = this.#feeds.get(name);
    if (!feed || !Object.hasOwn(hooks, name)) throw new Problem(401, HOOK_UNAUTHORIZED);
    return await handleDelivery(this.#ctx, feed, hooks[name], request);
  }

  /** Resolves everything that is busy or has failed in the feed `name`. */
  async clear(name: string): Promise<void> {
    const feed = this.#feeds.get(name);
    if (!feed) {
      throw new Problem(404, {
        code: "feed-not-found",
        cause: `There is no hook or poll ${quote(name)}.`,
        fix: "Check the name against the hooks and polls in the config.",
      });
    }
    await feed.enqueue(() => feed.update({ reports: feed.subjects.createClearingReports() }));
    // A poll's last history entry shows whether the poll is still failing, so it must stay last.
    if (!this.#pollers.has(name)) feed.addHistory(true, "Cleared by hand.");
  }

  stopPolling(): void {
    for (const poller of this.#pollers.values()) poller[Symbol.dispose]();
  }
}

function isSameExceptLooks(a: Poll, b: Poll | undefined): boolean {
  return JSON.stringify({ ...a, looks: undefined }) === JSON.stringify({ ...b, looks: undefined });
}

/** Returns the settings that decide what a feed watches, in a form that can be compared. */
function targetOf({ hooks, polls }: Config, name: string): string {
  const includedFields = ["preset", "repo", "api", "branches"];
  return JSON.stringify([hooks[name], polls[name]], includedFields);
}
