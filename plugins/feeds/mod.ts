import { definePlugin, Problem, quote } from "../../core/mod.ts";
import { clearFeed, deliver, listFeeds, NO_ENTRY } from "./api.ts";
import { type Config, configSchema, type Poll } from "./config.ts";
import { Feed } from "./feed.ts";
import type { Poller } from "./polls/poller.ts";
import { Signals } from "./signals.ts";

export default definePlugin({
  id: "feeds",
  title: "Feeds",
  description: "Lights up for alerts, builds and monitors, by webhook or by asking.",
  role: "feeds",
  group: "status",
  icon: "link",
  enabledByDefault: true,
  config: configSchema,
  configUrl: import.meta.resolve("./config.ts"),
  routes: [deliver, listFeeds, clearFeed],

  async start(ctx): Promise<void> {
    const signals = new Signals(ctx);
    const feeds = new Map<string, Feed>();
    const pollers = new Map<string, Poller>();
    const questionOf = (poll?: Poll): string => JSON.stringify({ ...poll, looks: undefined });

    async function follow(previous = ctx.config): Promise<void> {
      await signals.checkConfig();
      const { hooks, polls } = ctx.config;
      const names = new Set(Object.keys({ ...hooks, ...polls }));
      for (const name of feeds.keys()) if (!names.has(name)) feeds.delete(name);
      for (const name of names) feeds.getOrInsertComputed(name, () => new Feed(name, signals));
      // A poll that stays as it was keeps its pace, which a server's rate limit may have set.
      for (const [name, poller] of pollers) {
        if (questionOf(poller.poll) === questionOf(polls[name])) continue;
        poller[Symbol.dispose]();
        pollers.delete(name);
      }
      for (const name of names) {
        if (topicOf(previous, name) !== topicOf(ctx.config, name)) await signals.forget(name);
      }
      for (const [name, poll] of Object.entries(polls)) {
        const { Poller } = await import("./polls/poller.ts");
        pollers.getOrInsertComputed(name, () => new Poller(ctx, feeds.get(name)!, poll));
      }
      await signals.update();
    }

    await follow();
    ctx.onConfig(follow);
    ctx.on("plugin.changed", ({ payload }) => payload.role === "signals" && signals.update());
    ctx.onStop(async () => {
      for (const poller of pollers.values()) poller[Symbol.dispose]();
      // When the service stops, the signals stay, so that they are there at its next start.
      const { enabled } = ctx.plugins.list().find(({ id }) => id === ctx.id)!;
      if (!enabled) await signals.update({ dark: true });
    });

    ctx.serve(deliver, async (request) => {
      const { takeDelivery } = await import("./hook.ts");
      const { name } = request.params;
      const feed = feeds.get(name);
      if (!feed || !Object.hasOwn(ctx.config.hooks, name)) throw new Problem(401, NO_ENTRY);
      return { did: await takeDelivery(ctx, feed, ctx.config.hooks[name], request) };
    });
    ctx.serve(listFeeds, () => ({ feeds: [...feeds.values()].map(({ status }) => status) }));
    ctx.serve(clearFeed, async ({ params: { name } }) => {
      const feed = feeds.get(name);
      if (!feed) throw new Problem(404, `There is no hook or poll ${quote(name)}.`);
      await feed.inTurn(() => feed.take({ reports: feed.subjects.endingsOf() }));
      if (!pollers.has(name)) feed.note(true, "Cleared by hand.");
    });
  },
});

/** What a feed follows. When that changes, no recovery will come for what it has reported. */
function topicOf({ hooks, polls }: Config, name: string): string {
  return JSON.stringify([hooks[name], polls[name]], ["preset", "repo", "api", "branches"]);
}
