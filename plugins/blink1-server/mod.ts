import { definePlugin } from "../../core/mod.ts";
import { config } from "./config.ts";

export default definePlugin({
  id: "blink1-server",
  title: "blink(1) server",
  description: "Lets scripts written for blink1-tiny-server drive any light.",
  group: "status",
  icon: "link",
  config,

  async start(ctx): Promise<void> {
    const { listen } = await import("./server.ts");
    listen(ctx);
  },
});
