import { join } from "node:path";
import { listFolder } from "../core/util/files.ts";

/**
 * Matches a temporary file of a restore. This repeats `RESTORE_PREFIX`, because importing it from
 * `restore/journal.ts` would load that module at every start.
 */
const RESTORE_FILE = /^\.blinkbus-restore-/;
/** Matches a backup that `blinkbus backup` is still downloading, and captures its final name. */
export const PARTIAL_BACKUP = /^(.+)\.\d+\.partial$/s;
/** Matches the file in which the service builds a backup. See `web/api/endpoints/backup.ts`. */
const TEMPORARY_BACKUP = /^\.blinkbus-backup-/;
/**
 * Matches the same kind of file from version 0.1.0, whose name ends in a random 64-bit number in
 * hex, as in `backup-9f3a61c07be2d845`. A user's own backup, named with a date or a word, does not
 * match.
 */
const OLD_TEMPORARY_BACKUP = /^backup-(?!0|\d+$)[\da-f]{13,16}$/;

/**
 * Undoes an interrupted restore, and removes the files that an interrupted backup has left. Returns
 * warnings for the user.
 *
 * Call this function while holding the data directory's lock, before reading any other file. If
 * there is nothing to clean, it lists the directory once and loads no further module.
 */
export async function cleanDataDir(dataDir: string): Promise<string[]> {
  const names = listFolder(dataDir);
  const warnings: (string | undefined)[] = [];
  if (names.some((name) => RESTORE_FILE.test(name))) {
    const { recover } = await import("./restore/recover.ts");
    const result = recover(dataDir);
    if (result.undone) warnings.push("An interrupted restore has been undone.");
    warnings.push(...result.warnings);
  }
  const loadLeftovers = () => import("../core/backup/leftovers.ts");
  for (const name of names) {
    const path = join(dataDir, name);
    if (TEMPORARY_BACKUP.test(name)) {
      const { removeTemporary } = await loadLeftovers();
      warnings.push(removeTemporary(path));
    }
    if (OLD_TEMPORARY_BACKUP.test(name)) {
      const { removeOldTemporary } = await loadLeftovers();
      warnings.push(removeOldTemporary(path));
    }
    if (PARTIAL_BACKUP.test(name)) {
      const { removePartial } = await loadLeftovers();
      removePartial(path);
    }
  }
  return warnings.filter((warning) => warning !== undefined);
}
