/**
 * The record in the data directory from which an interrupted replacement of files is undone.
 *
 * Each target has working files beside it, so that every move is a rename on one file system:
 * `new` is its next content, `old` is the target after it was moved away, and `absent` says that
 * there was no target. Renaming the journal from pending to committed is the one step that decides
 * between the old files and the new.
 *
 * @module
 */

import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { isPresent, removeFile, syncFolders } from "./files.ts";

/** How the name of every working file starts. */
export const RESTORE_PREFIX = ".blinkbus-restore-";

/** What a replacement touches. All paths are absolute. */
export interface Plan {
  /** Tells these working files from those of a restore that shares the plugins folder. */
  id: string;
  targets: string[];
  /** The folders that do not exist yet, each after its parent. */
  newFolders: string[];
}

/** The journal's path in each of its states. */
export function journalPath(dataDir: string, state: "draft" | "pending" | "committed"): string {
  return join(dataDir, `${RESTORE_PREFIX}${state}.json`);
}

/** The targets of `plan`, each with the paths of its working files. */
export function entriesOf(
  { id, targets }: Plan,
): Record<"target" | "new" | "old" | "absent", string>[] {
  return targets.map((target, index) => {
    const stem = join(dirname(target), `${RESTORE_PREFIX}${id}-${index}`);
    return { target, new: `${stem}.new`, old: `${stem}.old`, absent: `${stem}.absent` };
  });
}

/** The journal's content. Paths in the data directory are relative, so that it may be moved. */
export function encodePlan(plan: Plan, dataDir: string): Uint8Array {
  const stored = mapPaths(plan, (path) => {
    const inside = relative(dataDir, path);
    return inside.startsWith("..") || isAbsolute(inside) ? path : inside;
  });
  return new TextEncoder().encode(JSON.stringify(stored));
}

/** Puts the old files back if a replacement is pending, and tells whether one was. Repeatable. */
export function rollBack(dataDir: string): boolean {
  const journal = journalPath(dataDir, "pending");
  if (!isPresent(journal)) return false;
  const plan = readPlan(journal);
  // Root may have been killed before it gave a new folder to the owner, who cannot look inside.
  removeEmptyFolders(plan.newFolders);
  for (const entry of entriesOf(plan).toReversed()) {
    if (isPresent(entry.old)) Deno.renameSync(entry.old, entry.target);
    if (isPresent(entry.absent) && !isPresent(entry.new)) removeFile(entry.target);
    removeFile(entry.absent);
    removeFile(entry.new);
  }
  removeEmptyFolders(plan.newFolders);
  syncFolders([...plan.targets, ...plan.newFolders].map(dirname));
  removeFile(journal);
  return true;
}

/** Removes the working files that remain once no replacement is pending. */
export function removeWorkingFiles(dataDir: string): void {
  const journal = journalPath(dataDir, "committed");
  if (isPresent(journal)) {
    for (const entry of entriesOf(readPlan(journal))) {
      removeFile(entry.old);
      removeFile(entry.absent);
    }
  }
  for (const { name } of [...Deno.readDirSync(dataDir)]) {
    if (name.startsWith(RESTORE_PREFIX)) removeFile(join(dataDir, name));
  }
}

function readPlan(journal: string): Plan {
  const plan: Plan = JSON.parse(Deno.readTextFileSync(journal));
  // Root may be reading what the service's user wrote, and the id is part of a path.
  if (!/^[\da-f]+$/.test(plan.id)) throw new Error(`${journal} is damaged`);
  return mapPaths(plan, (path) => resolve(dirname(journal), path));
}

function mapPaths({ id, targets, newFolders }: Plan, change: (path: string) => string): Plan {
  return { id, targets: targets.map(change), newFolders: newFolders.map(change) };
}

function removeEmptyFolders(folders: string[]): void {
  for (const folder of folders.toReversed()) {
    try {
      if (Deno.lstatSync(folder).isDirectory) Deno.removeSync(folder);
    } catch { /* It was never made, or holds files. */ }
  }
}
