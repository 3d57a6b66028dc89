import { definePlugin } from "../../core/mod.ts";
import { config, getReading } from "./api.ts";

export default definePlugin({
  id: "level-meter",
  title: "Level meter",
  description: "Shows load, traffic or any number as a bar of lights.",
  group: "extras",
  icon: "gauge",
  config,
  routes: [getReading],

  async start(ctx): Promise<void> {
    const { Meter } = await import("./meter.ts");
    const meter = new Meter(ctx);
    ctx.serve(getReading, () => meter.reading);
  },
});
