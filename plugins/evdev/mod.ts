import { causeAndFix, definePlugin, messageOf } from "../../core/mod.ts";
import { NOT_LINUX } from "./advice.ts";
import { configSchema } from "./config.ts";
import { Driver } from "./driver.ts";
import { Linux } from "./linux/mod.ts";
import { Poller } from "./linux/poller.ts";
import { pollInRealTime } from "./linux/realtime.ts";

export default definePlugin({
  id: "evdev",
  title: "Linux keyboards",
  description: "Reads real keyboards and mice, and works their lights.",
  role: "keyboards",
  group: "drivers",
  icon: "keyboard",
  enabledByDefault: Deno.build.os === "linux",
  config: configSchema,

  start(ctx): void {
    if (Deno.build.os !== "linux") return ctx.notice(causeAndFix(NOT_LINUX));
    const poller = new Poller((error) => ctx.log(messageOf(error)));
    const realtime = ctx.service.realtime ? pollInRealTime(poller, ctx.log) : undefined;
    const linux = new Linux(poller);
    ctx.onStop(async () => {
      linux[Symbol.dispose]();
      await poller[Symbol.asyncDispose]();
      realtime?.[Symbol.dispose]();
    });
    new Driver(ctx, linux);
  },
});
