import { join } from "node:path";
import type Snapshot from "../../../core/backup/snapshot.ts";
import type { Core } from "../../../core/core.ts";
import { Problem } from "../../../core/util/problem.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const SNAPSHOT = import.meta.resolve("../../../core/backup/snapshot.ts");
const TYPE = "application/vnd.sqlite3";
/** A large store on an SD card takes longer than the usual deadline of a job. */
const TIMEOUT_MS = 120_000;

/** The route that gives a backup. */
export function backupEndpoint({ options, store, jobs }: Core, pluginsDir?: string): Endpoint {
  return endpoint({
    method: "GET",
    path: "/api/backup",
    summary: "Give a backup of everything, secrets and external plugins included",
    scope: "admin",
    produces: TYPE,
  }, async () => {
    const { dataDir } = options;
    if (!dataDir) throw new Problem(409, "This service runs in memory, and stores nothing.");
    store.flush();
    // If the service is killed meanwhile, its next start removes the files that have this prefix.
    const path = await Deno.makeTempFile({ dir: dataDir, prefix: ".blinkbus-backup-" });
    try {
      using job = jobs.open<Snapshot>(SNAPSHOT, { timeoutMs: TIMEOUT_MS });
      await job.call("write", path, dataDir, pluginsDir ?? join(dataDir, "plugins"));
      const { size } = await Deno.stat(path);
      return new Response((await Deno.open(path)).readable, {
        headers: {
          "content-type": TYPE,
          "content-length": String(size),
          "content-disposition": 'attachment; filename="blinkbus.backup"',
          "cache-control": "no-store",
        },
      });
    } finally {
      await Deno.remove(path);
    }
  });
}
