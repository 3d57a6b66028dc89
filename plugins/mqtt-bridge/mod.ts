import { definePlugin } from "../../core/mod.ts";
import { getStatus, publishMessage, readTopic } from "./api.ts";
import { configSchema } from "./config.ts";

export default definePlugin({
  id: "mqtt-bridge",
  title: "MQTT bridge",
  description: "Joins other machines and Home Assistant through an MQTT broker.",
  group: "status",
  icon: "network",
  role: "messages",
  config: configSchema,
  routes: [getStatus, publishMessage, readTopic],

  async start(ctx): Promise<void> {
    // Importing on demand prevents mqtt.js from slowing down start-up while the bridge is off.
    const { startBridge } = await import("./bridge.ts");
    startBridge(ctx);
  },
});
