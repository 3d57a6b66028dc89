import { definePlugin } from "../../core/mod.ts";
import { getState, lookAhead, passed, switched } from "./api.ts";
import { config } from "./config.ts";

export default definePlugin({
  id: "light-track",
  title: "Light track",
  description: "Runs dots over your lights, along tracks with switches.",
  group: "extras",
  icon: "track",
  config,
  events: [passed, switched],
  routes: [getState, lookAhead],

  async start(ctx): Promise<void> {
    const { Railway } = await import("./railway.ts");
    const railway = new Railway(ctx);
    ctx.serve(getState, () => railway.state);
    ctx.serve(lookAhead, ({ params, query }) => railway.lookAhead(params.name, query));
  },
});
