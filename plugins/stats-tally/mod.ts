import { definePlugin, messageOf } from "../../core/mod.ts";
import { config } from "./config.ts";
import { Counts } from "./counts.ts";
import { countKeys, measureFields, measureLights, measureTyping } from "./measure.ts";
import { ROUTES } from "./routes.ts";
import { serveRoutes } from "./serve.ts";
import { Tallies } from "./tallies.ts";

/** Changes caused by events are saved together, this long after the first of them. */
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
    let isSaveScheduled = false;
    let saveError: string | undefined;

    /** Saves all changes. A notice shows the error for as long as saving fails. */
    function save(): void {
      const previousError = saveError;
      try {
        for (const data of [tallies, events, keys]) data.save();
        saveError = undefined;
      } catch (error) {
        saveError = messageOf(error);
      }
      if (saveError !== previousError) ctx.notice(saveError);
      isSaveScheduled = false;
    }
    ctx.onStop(save);
    ctx.onBackup(save);

    ctx.on("*", ({ type }) => {
      events.add(type);
      if (!isSaveScheduled) ctx.after(SAVE_DELAY_MS, save);
      isSaveScheduled = true;
    });
    measureFields(ctx, tallies);
    measureLights(ctx, tallies);
    if (ctx.config.typing) measureTyping(ctx, tallies);
    if (ctx.config.perKey) countKeys(ctx, keys);
    else keys.clear();
    serveRoutes(ctx, tallies, { events, keys });
  },
});
