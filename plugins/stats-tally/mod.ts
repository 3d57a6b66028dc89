import { definePlugin, messageOf } from "../../core/mod.ts";
import { config } from "./config.ts";
import { Counts } from "./counts.ts";
import { countKeys, measureFields, measureLights, measureTyping } from "./measure.ts";
import { ROUTES } from "./routes.ts";
import { serveRoutes } from "./serve.ts";
import { Tallies } from "./tallies.ts";

/** How long after an event what it changed is stored. */
const SAVE_DELAY_MS = 5000;

export default definePlugin({
  id: "stats-tally",
  title: "Stats tally",
  description: "Keeps statistics of your typing, your lights and your own numbers.",
  group: "main",
  icon: "chart",
  enabledByDefault: true,
  role: "tallies",
  config,
  routes: Object.values(ROUTES),

  start(ctx): void {
    const tallies = new Tallies(ctx.state);
    const events = new Counts(ctx.state, "counts/events");
    const keys = new Counts(ctx.state, "counts/keys");
    let saveIsDue = false;
    let failure: string | undefined;

    function save(): void {
      const previous = failure;
      try {
        for (const part of [tallies, events, keys]) part.save();
        failure = undefined;
      } catch (error) {
        failure = messageOf(error);
      }
      if (failure !== previous) ctx.notice(failure);
      saveIsDue = false;
    }
    ctx.onStop(save);
    ctx.onBackup(save);

    ctx.on("*", ({ type }) => {
      events.add(type);
      if (!saveIsDue) ctx.after(SAVE_DELAY_MS, save);
      saveIsDue = true;
    });
    measureFields(ctx, tallies);
    measureLights(ctx, tallies);
    if (ctx.config.typing) measureTyping(ctx, tallies);
    if (ctx.config.perKey) countKeys(ctx, keys);
    else keys.clear();
    serveRoutes(ctx, tallies, { events, keys });
  },
});
