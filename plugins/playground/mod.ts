import * as z from "zod";
import { definePlugin, defineRoute } from "../../core/mod.ts";

const config = z.strictObject({
  speed: z.number().min(10).max(2000).default(300)
    .describe("The running speed, in units per second. The stage is 960 units wide."),
  gravity: z.number().min(100).max(10_000).default(2000).describe("In units per second squared."),
  trail: z.int().min(0).max(100).default(16).describe(
    "The number of dots that follow the pointer.",
  ),
});

const bindings = z.array(z.object({ input: z.string(), action: z.string() }));

const addStartersRoute = defineRoute({
  method: "POST",
  path: "starter-bindings",
  summary: "Add a binding to the input mapper for each control that has none",
  response: z.object({ added: bindings, taken: bindings }),
});

const removeStartersRoute = defineRoute({
  method: "DELETE",
  path: "starter-bindings",
  summary: "Remove the starter bindings from the input mapper",
});

export type Config = z.output<typeof config>;

export default definePlugin({
  id: "playground",
  title: "Playground",
  description: "Lets you try your bindings on a figure that runs and jumps.",
  group: "extras",
  icon: "gamepad",
  config,
  routes: [addStartersRoute, removeStartersRoute],

  async start(ctx): Promise<void> {
    const { addStarters, removeStarters } = await import("./starter.ts");
    ctx.serve(addStartersRoute, () => addStarters(ctx.plugins));
    ctx.serve(removeStartersRoute, () => removeStarters(ctx.plugins));
  },
});
