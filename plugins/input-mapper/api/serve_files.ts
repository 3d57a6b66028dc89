import type { PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import type Importer from "../import/importer.ts";
import { routes } from "./routes.ts";

const IMPORTER_URL = import.meta.resolve("../import/importer.ts");

/** Serves the routes that export and import a config file. */
export function serveFiles(ctx: PluginContext<Config>): void {
  ctx.serve(routes.export, ({ caller }) => {
    // The list of plugins has each config with its secrets masked.
    const masked = ctx.plugins.list().find(({ id }) => id === ctx.id)!.config;
    const config = caller?.scope === "admin" ? ctx.config : masked;
    return new Response(`${JSON.stringify(config, null, 2)}\n`, {
      headers: { "content-type": "application/json", "cache-control": "no-store" },
    });
  });

  ctx.serve(routes.import, async ({ bytes, query, request }) => {
    const file = await bytes();
    using job = ctx.openJob<Importer>(IMPORTER_URL);
    const importInto = (config: Config) =>
      job.call("read", file, { config, devices: ctx.devices.list(), tags: query.tags });
    // Saves, pauses and stops share one queue. The file is parsed before the save joins that queue,
    // so that a slow file delays none of them. It is parsed again only if the config has changed.
    const configAtStart = ctx.config;
    let result = await importInto(configAtStart);
    const saved = await ctx.saveConfig(async (config) => {
      if (config !== configAtStart) result = await importInto(config);
      return result.next;
    }, request.headers.get("if-match") ?? undefined);
    const { next: _, ...report } = result;
    return Response.json(report, { headers: { etag: saved.etag } });
  });
}
