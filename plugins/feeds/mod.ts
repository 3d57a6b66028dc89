/**
 * Shows the status of alerts, builds and monitors as signals. Status takes this path:
 *
 * 1. A hook (`hook.ts`) receives a delivery, or a poll (`polls/`) checks its source.
 * 2. A preset (`presets/`) or the poller turns the result into reports (`report.ts`).
 * 3. The feed stores the newest report on each subject, such as one alert (`subjects.ts`).
 * 4. `signal_sync.ts` asks the notifier for one signal per subject that is busy or has failed.
 *
 * @module
 */

import { definePlugin } from "../../core/mod.ts";
import { clearFeed, deliver, listFeeds } from "./api.ts";
import { configSchema } from "./config.ts";
import { FeedManager } from "./feed_manager.ts";
import { SignalSync } from "./signal_sync.ts";

export default definePlugin({
  id: "feeds",
  title: "Feeds",
  description: "Lights up for alerts, builds and monitors, by webhook or by polling.",
  role: "feeds",
  group: "status",
  icon: "link",
  enabledByDefault: true,
  config: configSchema,
  configUrl: import.meta.resolve("./config.ts"),
  routes: [deliver, listFeeds, clearFeed],

  async start(ctx): Promise<void> {
    const signals = new SignalSync(ctx);
    const feeds = new FeedManager(ctx, signals);

    await feeds.applyConfig(ctx.config);
    ctx.onConfig((previous) => feeds.applyConfig(previous));
    ctx.on("plugin.changed", async ({ payload }) => {
      // The notifier may have been turned on, and can now show the pending signals.
      if (payload.role === "signals") await signals.sync();
    });
    ctx.onStop(async () => {
      feeds.stopPolling();
      // The signals end only if the user turns this plugin off. They survive a service restart.
      const { enabled } = ctx.plugins.list().find(({ id }) => id === ctx.id)!;
      if (!enabled) await signals.sync({ cancelAll: true });
    });

    ctx.serve(deliver, async (request) => ({
      did: await feeds.deliver(request.params.name, request),
    }));
    ctx.serve(listFeeds, () => ({ feeds: feeds.list() }));
    ctx.serve(clearFeed, ({ params }) => feeds.clear(params.name));
  },
});
