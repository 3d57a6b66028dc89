import * as z from "zod";
import { definePlugin } from "../../core/mod.ts";
import { changed, routes } from "./api.ts";
import { Links } from "./links.ts";

export default definePlugin({
  id: "desktop-link",
  title: "Desktop link",
  description: "Follows the focused application, and opens programs on your desktop.",
  group: "drivers",
  icon: "desktop",
  enabledByDefault: true,
  config: z.strictObject({}),
  events: [changed],
  routes: Object.values(routes),

  async start(ctx): Promise<void> {
    const links = new Links(ctx);
    ctx.serve(routes.status, () => ctx.desktop.state());
    ctx.serve(routes.open, ({ body, caller }) => links.open(body, caller?.revoked));
    ctx.serve(routes.report, ({ params, body }) => links.report(params.link, body));
    ctx.serve(routes.result, ({ params, body }) => links.get(params.link).finish(body));

    if (Deno.build.os !== "linux") {
      return links.reportInside({
        app: null,
        layout: null,
        focusError: "It is known only on Linux.",
      });
    }
    if (!Deno.env.get("DISPLAY") && !Deno.env.get("WAYLAND_DISPLAY")) return;
    links.reportInside({ app: null, layout: null });
    const { followDesktop } = await import("./follow.ts");
    const onReport = links.reportInside.bind(links);
    const following = followDesktop({ onReport, log: ctx.log, signal: ctx.signal });
    ctx.onStop(() => following);
  },
});
