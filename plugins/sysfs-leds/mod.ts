import { definePlugin } from "../../core/mod.ts";
import { listLeds } from "./api.ts";
import { config } from "./config.ts";

export default definePlugin({
  id: "sysfs-leds",
  title: "System LEDs",
  description: "Uses a board's activity LED, a backlight or a colour LED as a light.",
  group: "drivers",
  icon: "bulb",
  config,
  routes: [listLeds],

  async start(ctx): Promise<void> {
    const { drive } = await import("./driver.ts");
    await drive(ctx, "/sys/class/leds");
  },
});
