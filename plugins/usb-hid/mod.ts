import * as z from "zod";
import { definePlugin } from "../../core/mod.ts";
import { hidReport } from "./events.ts";

const PATIENCE_MS = 3000;

export default definePlugin({
  id: "usb-hid",
  title: "USB HID",
  description: "Drives status lights, keypads and QMK backlights.",
  group: "drivers",
  icon: "usb",
  config: z.strictObject({}),
  events: [hidReport],

  async start(ctx): Promise<void> {
    const started = Promise.all([import("./driver.ts"), import("./system.ts")])
      .then(async ([{ drive }, { loadSystem }]) => drive(ctx, await loadSystem()));
    // On a slow board the native library can take longer to load than a start may.
    const { promise: impatience, resolve } = Promise.withResolvers<void>();
    using _timer = ctx.after(PATIENCE_MS, resolve);
    await Promise.race([started, impatience]);
    started.catch(ctx.fail);
  },
});
