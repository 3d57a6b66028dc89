import { join } from "node:path";
import type Snapshot from "../../../core/backup/snapshot.ts";
import type { Core } from "../../../core/core.ts";
import { Problem } from "../../../core/util/problem.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const SNAPSHOT_JOB = import.meta.resolve("../../../core/backup/snapshot.ts");
const CONTENT_TYPE = "application/vnd.sqlite3";
/** A large store on an SD card takes longer than a job's default timeout. */
const TIMEOUT_MS = 120_000;

/** Returns the route that downloads a backup. */
export function backupEndpoint({ options, store, jobs }: Core, pluginsDir?: string): Endpoint {
  return endpoint({
    method: "GET",
    path: "/api/backup",
    summary: "Download a full backup, including secrets and external plugins",
    scope: "admin",
    produces: CONTENT_TYPE,
  }, async () => {
    const { dataDir } = options;
    if (!dataDir) {
      throw new Problem(409, {
        code: "no-data-directory",
        cause: "This service runs in memory, so it has nothing to back up.",
      });
    }
    store.flush();
    // If the service is killed during a backup, its next start deletes files with this prefix.
    const path = await Deno.makeTempFile({ dir: dataDir, prefix: ".blinkbus-backup-" });
    try {
      using job = jobs.open<Snapshot>(SNAPSHOT_JOB, { timeoutMs: TIMEOUT_MS });
      await job.call("write", path, dataDir, pluginsDir ?? join(dataDir, "plugins"));
      const { size } = await Deno.stat(path);
      return new Response((await Deno.open(path)).readable, {
        headers: {
          "content-type": CONTENT_TYPE,
          "content-length": String(size),
          "content-disposition": 'attachment; filename="blinkbus.backup"',
          "cache-control": "no-store",
        },
      });
    } finally {
      // The response can still read the file, because it is already open.
      await Deno.remove(path);
    }
  });
}
