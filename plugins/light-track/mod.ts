import { definePlugin } from "../../core/mod.ts";
import { getState, lookAhead, trackPassed, trackSwitched } from "./api.ts";
import { config } from "./config.ts";

export default definePlugin({
  id: "light-track",
  title: "Light track",
  description: "Runs dots over your lights, along tracks with switches.",
  group: "extras",
  icon: "track",
  config,
  events: [trackPassed, trackSwitched],
  routes: [getState, lookAhead],

  async start(ctx): Promise<void> {
    const { Simulation } = await import("./simulation.ts");
    const simulation = new Simulation(ctx);
    ctx.serve(getState, () => simulation.state);
    ctx.serve(lookAhead, ({ params, query }) => simulation.lookAhead(params.name, query));
  },
});
