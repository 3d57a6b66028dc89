/**
 * Tells the service which application has the focus and which layout is active, and runs programs
 * on the user's desktop. A service that runs inside a desktop watches it directly. A system service
 * cannot, so the desktop helper (`helper.ts`) watches the desktop and connects to the service.
 *
 * @module
 */

import * as z from "zod";
import { definePlugin } from "../../core/mod.ts";
import { desktopChanged, routes } from "./api.ts";
import { Links } from "./links.ts";

export default definePlugin({
  id: "desktop-link",
  title: "Desktop link",
  description: "Follows the focused application, and opens programs on your desktop.",
  group: "drivers",
  icon: "desktop",
  enabledByDefault: true,
  config: z.strictObject({}),
  events: [desktopChanged],
  routes: Object.values(routes),

  async start(ctx): Promise<void> {
    const links = new Links(ctx);
    ctx.serve(routes.status, () => ctx.desktop.state());
    ctx.serve(routes.open, ({ body, caller }) => links.open(body, caller?.revoked));
    ctx.serve(routes.report, ({ params, body }) => links.updateLink(params.link, body));
    ctx.serve(routes.result, ({ params, body }) => links.get(params.link).handleResult(body));

    if (Deno.build.os !== "linux") {
      return links.updateOwnDesktop({
        app: null,
        layout: null,
        focusError: "The focused application can be detected only on Linux.",
      });
    }
    if (!Deno.env.get("DISPLAY") && !Deno.env.get("WAYLAND_DISPLAY")) return;
    links.updateOwnDesktop({ app: null, layout: null });
    const { watchDesktop } = await import("./watch_desktop.ts");
    const onReport = links.updateOwnDesktop.bind(links);
    const watching = watchDesktop({ onReport, log: ctx.log, signal: ctx.signal });
    ctx.onStop(() => watching);
  },
});
