import type { PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import type Importer from "../import/file.ts";
import { routes } from "./routes.ts";
import type Simulator from "./simulate.ts";

const IMPORTER = import.meta.resolve("../import/file.ts");
const SIMULATOR = import.meta.resolve("./simulate.ts");

/** Answers the routes that take or give a whole config. */
export function serveFiles(ctx: PluginContext<Config>): void {
  ctx.serve(routes.export, ({ caller }) => {
    const masked = ctx.plugins.list().find(({ id }) => id === ctx.id)!.config;
    const config = caller?.scope === "admin" ? ctx.config : masked;
    return new Response(`${JSON.stringify(config, null, 2)}\n`, {
      headers: { "content-type": "application/json", "cache-control": "no-store" },
    });
  });

  ctx.serve(routes.import, async ({ bytes, query, request }) => {
    const file = await bytes();
    using job = ctx.openJob<Importer>(IMPORTER);
    const read = (config: Config) =>
      job.call("read", file, { config, devices: ctx.devices.list(), tags: query.tags });
    // The file is read before the save is queued, so that a slow one delays no pause or stop.
    const base = ctx.config;
    let result = await read(base);
    const saved = await ctx.saveConfig(async (config) => {
      if (config !== base) result = await read(config);
      return result.next;
    }, request.headers.get("if-match") ?? undefined);
    const { next: _, ...report } = result;
    return Response.json(report, { headers: { etag: saved.etag } });
  });

  ctx.serve(routes.simulate, async ({ bytes }) => {
    const body = await bytes();
    using job = ctx.openJob<Simulator>(SIMULATOR);
    const desktopLayout = ctx.desktop.state().layout;
    const json = await job.call("answer", body, JSON.stringify(ctx.config), desktopLayout);
    return new Response(json, { headers: { "content-type": "application/json" } });
  });
}
