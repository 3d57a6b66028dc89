import { definePlugin } from "../../core/mod.ts";
import { configSchema } from "./config.ts";

export default definePlugin({
  id: "windows-keyboard",
  title: "Windows keyboards",
  description: "Reads real keyboards, and controls their lights.",
  role: "keyboards",
  group: "drivers",
  icon: "keyboard",
  enabledByDefault: Deno.build.os === "windows",
  config: configSchema,

  async start(ctx): Promise<void> {
    if (Deno.build.os !== "windows") return ctx.notice("This driver needs Windows. Turn it off.");
    const { startDriver } = await import("./driver.ts");
    await startDriver(ctx);
  },
});
