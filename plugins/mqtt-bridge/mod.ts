import { definePlugin } from "../../core/mod.ts";
import { configSchema } from "./config.ts";
import { getStatus, publish, read } from "./status.ts";

export default definePlugin({
  id: "mqtt-bridge",
  title: "MQTT bridge",
  description: "Joins other machines and Home Assistant through an MQTT broker.",
  group: "status",
  icon: "network",
  role: "messages",
  config: configSchema,
  routes: [getStatus, publish, read],

  async start(ctx): Promise<void> {
    const { startBridge } = await import("./bridge.ts");
    startBridge(ctx);
  },
});
