/**
 * A small game for trying out bindings. The game runs in the panel. This file serves only the
 * starter bindings, which are ready-made bindings such as Space for `playground.jump`.
 *
 * @module
 */

import * as z from "zod";
import { definePlugin, defineRoute } from "../../core/mod.ts";

const config = z.strictObject({
  speed: z.number().min(10).max(2000).default(300)
    .describe("The running speed, in units per second. The playground is 960 units wide."),
  gravity: z.number().min(100).max(10_000).default(2000).describe("In units per second squared."),
  trail: z.int().min(0).max(100).default(16).describe(
    "The number of dots that follow the pointer.",
  ),
});

const bindings = z.array(z.object({ input: z.string(), action: z.string() }));

const addStarterBindingsRoute = defineRoute({
  method: "POST",
  path: "starter-bindings",
  summary: "Add a binding to the input mapper for each playground action that has none",
  response: z.object({
    added: bindings,
    taken: bindings.describe(
      "The bindings that were skipped, because their input is already bound.",
    ),
  }),
});

const removeStarterBindingsRoute = defineRoute({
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
  routes: [addStarterBindingsRoute, removeStarterBindingsRoute],

  async start(ctx): Promise<void> {
    const { addStarterBindings, removeStarterBindings } = await import("./starter.ts");
    ctx.serve(addStarterBindingsRoute, () => addStarterBindings(ctx.plugins));
    ctx.serve(removeStarterBindingsRoute, () => removeStarterBindings(ctx.plugins));
  },
});
