import { join } from "node:path";
import { ROOT } from "../../support/process.js";
import { run } from "./images.js";

/**
 * Makes `denoDir` a cache for one guest, and gives the host's folder of npm packages, to which it
 * links. Compiling takes a guest long, so the host does it. The host's own cache will not do: a
 * guest sees no locks, and Deno panics on a database that is written while it reads.
 */
export async function prepareDenoCache(denoDir) {
  const { npmCache } = JSON.parse(await run(Deno.execPath(), ["info", "--json"]));
  await Deno.symlink(npmCache, join(denoDir, "npm"));
  const deno = (...args) => run(Deno.execPath(), args, { cwd: ROOT, env: { DENO_DIR: denoDir } });
  await deno("cache", "cli/main.ts", "core/jobs/worker.ts", "core/external/guest/main.ts");
  await deno("run", "-A", "cli/main.ts", "start", "--help");
  return npmCache;
}
