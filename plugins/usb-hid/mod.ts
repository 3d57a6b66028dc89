import * as z from "zod";
import { definePlugin, type PluginContext } from "../../core/mod.ts";
import { hidReport } from "./events.ts";

const MAX_START_WAIT_MS = 3000;

export default definePlugin({
  id: "usb-hid",
  title: "USB HID",
  description: "Drives status lights, keypads and QMK backlights.",
  group: "drivers",
  icon: "usb",
  config: z.strictObject({}),
  events: [hidReport],

  async start(ctx): Promise<void> {
    // On a slow board, loading the native library can exceed the time limit for starting a plugin.
    // If the driver is not ready after a short wait, it finishes starting in the background.
    const started = loadAndStartDriver(ctx);
    const timeout = Promise.withResolvers<void>();
    using _timer = ctx.after(MAX_START_WAIT_MS, timeout.resolve);
    await Promise.race([started, timeout.promise]);
    started.catch(ctx.fail);
  },
});

async function loadAndStartDriver(ctx: PluginContext): Promise<void> {
  const [{ startDriver }, { loadHidSystem }] = await Promise.all([
    import("./driver.ts"),
    import("./system.ts"),
  ]);
  await startDriver(ctx, await loadHidSystem());
}
