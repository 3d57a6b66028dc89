import { dirname } from "node:path";
import { createFile, isPresent, matchDataDirOwner, syncFolders } from "./files.ts";
import { encodePlan, journalPath, type RestorePlan, targetPathsOf } from "./journal.ts";

/**
 * Writes the bytes for each path in `contents`, or removes the file if they are undefined.
 * `journal.ts` explains the method.
 *
 * Always call `recover` afterwards. It removes the working files, and puts every old file back if
 * this function threw or the process died before the commit.
 */
export function replaceFiles(dataDir: string, contents: Map<string, Uint8Array | undefined>): void {
  const targets = [...contents.keys()];
  const id = crypto.getRandomValues(new Uint8Array(8)).toHex();
  const plan: RestorePlan = {
    id,
    targets,
    newFolders: [...new Set(targets.flatMap(missingParents))],
  };
  const folders = [...targets, ...plan.newFolders].map(dirname);
  const targetPaths = targetPathsOf(plan);

  // 1. Record the plan.
  createFile(journalPath(dataDir, "draft"), encodePlan(plan, dataDir), dataDir);
  Deno.renameSync(journalPath(dataDir, "draft"), journalPath(dataDir, "pending"));
  syncFolders([dataDir]);

  // 2. Write everything that needs disk space, while the targets are still untouched.
  for (const folder of plan.newFolders) {
    Deno.mkdirSync(folder, { mode: 0o700 });
    matchDataDirOwner(folder, dataDir);
  }
  for (const paths of targetPaths) {
    const bytes = contents.get(paths.target);
    if (!bytes) continue;
    createFile(paths.new, bytes, dataDir);
    if (!isPresent(paths.target)) createFile(paths.absent, new Uint8Array(), dataDir);
  }
  syncFolders(folders);

  // 3. Swap the files, using only renames.
  for (const paths of targetPaths) {
    if (isPresent(paths.target)) Deno.renameSync(paths.target, paths.old);
    if (contents.get(paths.target)) Deno.renameSync(paths.new, paths.target);
  }
  syncFolders(folders);

  // 4. Commit.
  Deno.renameSync(journalPath(dataDir, "pending"), journalPath(dataDir, "committed"));
  syncFolders([dataDir]);
}

/** Returns the folders above `path` that do not exist, starting with the outermost. */
function missingParents(path: string): string[] {
  const parent = dirname(path);
  return parent === path || isPresent(parent) ? [] : [...missingParents(parent), parent];
}
