import type { PluginContext } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import type Importer from "./import/file.ts";
import { type Imported, routes } from "./routes.ts";
import type Simulator from "./simulate.ts";

const IMPORTER = import.meta.resolve("./import/file.ts");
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
    let report!: Imported;
    await ctx.saveConfig(async (config) => {
      const options = { config, devices: ctx.devices.list(), tags: query.tags };
      const { next, ...rest } = await job.call("read", file, options);
      report = rest;
      return next;
    }, request.headers.get("if-match") ?? undefined);
    return report;
  });

  ctx.serve(routes.simulate, async ({ body: { config = ctx.config, ...scenario } }) => {
    using job = ctx.openJob<Simulator>(SIMULATOR);
    const desktopLayout = ctx.desktop.state().layout;
    return await job.call("simulate", { ...scenario, config, desktopLayout });
  });
}
