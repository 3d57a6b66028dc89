import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../support/process.js";
import { run } from "../../support/cached.js";

/**
 * Makes `denoDir` a cache for one guest, and gives the host's folder of npm packages, to which it
 * links. Compiling takes a guest long, so the host does it. The host's own cache will not do: a
 * guest sees no locks, and Deno panics on a database that is written while it reads.
 */
export async function prepareDenoCache(denoDir) {
  const { npmCache } = JSON.parse(await run(Deno.execPath(), ["info", "--json"]));
  await Deno.symlink(npmCache, join(denoDir, "npm"));
  const deno = (...args) => run(Deno.execPath(), args, { cwd: ROOT, env: { DENO_DIR: denoDir } });
  // No import leads to what workers load.
  const sources = ["core", "plugins"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file))
  );
  await deno("cache", "cli/main.ts", ...sources.filter((file) => file.endsWith(".ts")));
  await deno("run", "-A", "cli/main.ts", "start", "--help");
  return npmCache;
}
