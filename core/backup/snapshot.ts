import { existsSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { STORE_FILE } from "../store/store.ts";
import { messageOf, Problem } from "../util/problem.ts";
import { BACKUP_TABLES, BACKUP_VERSION, digestOf } from "./format.ts";

/** The maximum number of files in the plugins folder, not counting `node_modules` and hidden folders. */
export const MAX_FILES = 2000;
/** The maximum number of bytes in those files together. */
export const MAX_FILE_BYTES = 64 << 20;

/** Writes a backup of a running service, in the worker. */
export default class Snapshot {
  /** `target` must exist and be empty. */
  write(target: string, dataDir: string, pluginsDir: string): void {
    // If the service is killed, its next start removes `target`. With `mode=rw`, SQLite opens
    // only an existing file, so a worker that is still running cannot create the file again.
    const targetUri = `file:${encodeURIComponent(target)}?mode=rw`;
    try {
      using store = new DatabaseSync(join(dataDir, STORE_FILE), { readOnly: true });
      store.prepare("VACUUM INTO ?").run(targetUri);
      using backup = new DatabaseSync(targetUri);
      backup.exec(`PRAGMA journal_mode = OFF; BEGIN; ${BACKUP_TABLES}`);
      const insert = backup.prepare("INSERT INTO backup_files VALUES (?, ?)");
      const token = join(dataDir, "token");
      if (existsSync(token)) insert.run("token", Deno.readFileSync(token));
      for (const name of filesIn(pluginsDir)) {
        insert.run(`plugins/${name}`, Deno.readFileSync(join(pluginsDir, name)));
      }
      backup.prepare("INSERT INTO backup VALUES (?, ?, ?)").run(
        BACKUP_VERSION,
        pluginsDir,
        digestOf(backup),
      );
      backup.exec("COMMIT");
    } catch (error) {
      throw new Problem(507, {
        code: "backup-failed",
        cause: `Cannot make the backup: ${messageOf(error)}`,
      });
    }
  }
}

/**
 * Lists the files to back up. For a symbolic link, the backup holds the target's content, because
 * the target may not exist on the machine where the backup is restored.
 */
function filesIn(root: string): string[] {
  const files: string[] = [];
  const folders = existsSync(root) ? [""] : [];
  let bytes = 0;
  // The loop also visits the subfolders that it adds to `folders`.
  for (const folder of folders) {
    for (const { name } of Deno.readDirSync(join(root, folder))) {
      const path = join(root, folder, name);
      if (!existsSync(path)) continue;
      const { isFile, isDirectory, size } = Deno.statSync(path);
      if (isDirectory && !/^(\.|node_modules$)/.test(name)) folders.push(`${folder}${name}/`);
      if (isFile) {
        bytes += size;
        files.push(folder + name);
      }
      if (files.length + folders.length <= MAX_FILES && bytes <= MAX_FILE_BYTES) continue;
      const limit = `${MAX_FILES} files or ${MAX_FILE_BYTES >> 20} MiB`;
      throw new Error(`${root} holds over ${limit}. Move everything but plugins out of it.`);
    }
  }
  return files;
}
