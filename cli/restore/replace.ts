import { dirname } from "node:path";
import { createFile, giveToOwner, isPresent, syncFolders } from "./files.ts";
import { encodePlan, entriesOf, journalPath, type Plan } from "./journal.ts";

/**
 * Gives each path in `contents` its bytes, or removes it if it has none. If this throws or the
 * process dies before the last step, `rollBack` brings back every old file. Call
 * `removeWorkingFiles` afterwards.
 */
export function replaceFiles(dataDir: string, contents: Map<string, Uint8Array | undefined>): void {
  const targets = [...contents.keys()];
  const id = crypto.getRandomValues(new Uint8Array(8)).toHex();
  const plan: Plan = { id, targets, newFolders: [...new Set(targets.flatMap(missingParents))] };
  const folders = [...targets, ...plan.newFolders].map(dirname);
  const entries = entriesOf(plan);

  createFile(journalPath(dataDir, "draft"), encodePlan(plan, dataDir), dataDir);
  Deno.renameSync(journalPath(dataDir, "draft"), journalPath(dataDir, "pending"));
  syncFolders([dataDir]);

  // All that needs space comes first. After it there are only renames.
  for (const folder of plan.newFolders) {
    Deno.mkdirSync(folder, { mode: 0o700 });
    giveToOwner(folder, dataDir);
  }
  for (const entry of entries) {
    const bytes = contents.get(entry.target);
    if (!bytes) continue;
    createFile(entry.new, bytes, dataDir);
    if (!isPresent(entry.target)) createFile(entry.absent, new Uint8Array(), dataDir);
  }
  syncFolders(folders);

  for (const entry of entries) {
    if (isPresent(entry.target)) Deno.renameSync(entry.target, entry.old);
    if (contents.get(entry.target)) Deno.renameSync(entry.new, entry.target);
  }
  syncFolders(folders);
  Deno.renameSync(journalPath(dataDir, "pending"), journalPath(dataDir, "committed"));
  syncFolders([dataDir]);
}

/** The folders above `path` that do not exist, the outermost first. */
function missingParents(path: string): string[] {
  const parent = dirname(path);
  return parent === path || isPresent(parent) ? [] : [...missingParents(parent), parent];
}
