/**
 * The input mapper turns input into actions. A key travels through the first four folders in order:
 *
 * - `input/` receives input from the bus, and manages grabs, scanners and captures.
 * - `engine/` decides whether the input fires an action or passes through.
 * - `actions/` keeps the state of each action, and runs its effects in order.
 * - `effects/` performs one effect, such as sending keys or calling a webhook.
 *
 * The other folders support them:
 *
 * - `bindings/` parses the inputs that bindings name, and indexes the bindings.
 * - `layout/` knows which key types which character.
 * - `status/` warns about bindings that cannot work, and shows layers on lights.
 * - `import/` converts keyd and triggerhappy files.
 * - `api/` has the routes, and `panel/` has the dashboard's editor.
 *
 * @module
 */

import { definePlugin } from "../../core/mod.ts";
import { scanRead } from "./api/events.ts";
import { routes } from "./api/routes.ts";
import { serveRoutes } from "./api/serve.ts";
import { configSchema } from "./config.ts";
import { ConfigApplier } from "./config_applier.ts";
import { createParts } from "./parts.ts";

export default definePlugin({
  id: "input-mapper",
  title: "Input mapper",
  description: "Turns keys, chords and spare keypads into actions.",
  group: "main",
  icon: "map",
  enabledByDefault: true,
  role: "bindings",
  config: configSchema,
  configUrl: import.meta.resolve("./config.ts"),
  events: [scanRead],
  routes: Object.values(routes),

  async start(ctx): Promise<void> {
    const parts = createParts(ctx);
    const applier = new ConfigApplier(ctx, parts);
    await applier.applyConfig();
    ctx.onConfig(() => applier.applyAndLogWarnings(), (next) => applier.checkConfig(next));
    // The signal aborts before any cleanup runs, so the actions are still registered then.
    ctx.signal.addEventListener("abort", () => parts.shutdown.begin(applier.engine));
    serveRoutes(ctx, parts);
  },
});
