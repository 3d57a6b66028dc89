/**
 * The restore journal makes the replacement of several files atomic. It is a file in the data
 * directory that lists the targets, which are the files to replace. It is unrelated to the journal
 * of events.
 *
 * Each target has up to three working files. They are in the target's own folder, so that every
 * move is a rename within one file system:
 *
 * - `new` holds the new content, until it is renamed to the target.
 * - `old` is the previous target, after it has been moved out of the way.
 * - `absent` is an empty file, which records that the target did not exist before.
 *
 * The journal's name shows its state. It is a `draft` while it is being written, `pending` while
 * the targets are being replaced, and then `committed`. That last rename is the commit point: after
 * a crash, a pending journal is rolled back, and a committed one only needs cleaning up.
 *
 * @module
 */

import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { isPresent, removeFile, syncFolders } from "./files.ts";

/** The start of the name of the journal and of every working file. */
export const RESTORE_PREFIX = ".blinkbus-restore-";

/** The content of the journal. In memory, all paths are absolute. */
export interface RestorePlan {
  /**
   * A random part of the working files' names. It prevents a clash with another restore into the
   * same plugins folder.
   */
  id: string;
  targets: string[];
  /** The folders that must be created, with each parent before its children. */
  newFolders: string[];
}

/** The paths of one target and of its working files. */
export interface TargetPaths {
  target: string;
  new: string;
  old: string;
  absent: string;
}

/** Returns the path that the journal has in the given state. */
export function journalPath(dataDir: string, state: "draft" | "pending" | "committed"): string {
  return join(dataDir, `${RESTORE_PREFIX}${state}.json`);
}

/** Returns the paths for each target of a plan. */
export function targetPathsOf({ id, targets }: RestorePlan): TargetPaths[] {
  return targets.map((target, index) => {
    const stem = join(dirname(target), `${RESTORE_PREFIX}${id}-${index}`);
    return { target, new: `${stem}.new`, old: `${stem}.old`, absent: `${stem}.absent` };
  });
}

/**
 * Serialises a plan. Paths inside the data directory become relative, so that the directory can be
 * moved.
 */
export function encodePlan(plan: RestorePlan, dataDir: string): Uint8Array {
  const stored = mapPaths(plan, (path) => {
    const relativePath = relative(dataDir, path);
    const isOutside = relativePath.startsWith("..") || isAbsolute(relativePath);
    return isOutside ? path : relativePath;
  });
  return new TextEncoder().encode(JSON.stringify(stored));
}

/**
 * Puts the old files back if the journal is pending, and returns whether it was pending. If this
 * function is itself interrupted, it is safe to call again.
 */
export function rollBack(dataDir: string): boolean {
  const journal = journalPath(dataDir, "pending");
  if (!isPresent(journal)) return false;
  const plan = readPlan(journal);
  // A restore by root may have been killed just after creating a folder. The service's user could
  // not look inside that folder in the loop below, but can remove it.
  removeEmptyFolders(plan.newFolders);
  for (const paths of targetPathsOf(plan).toReversed()) {
    if (isPresent(paths.old)) Deno.renameSync(paths.old, paths.target);
    const wasCreatedByRestore = isPresent(paths.absent) && !isPresent(paths.new);
    if (wasCreatedByRestore) removeFile(paths.target);
    removeFile(paths.absent);
    removeFile(paths.new);
  }
  removeEmptyFolders(plan.newFolders);
  syncFolders([...plan.targets, ...plan.newFolders].map(dirname));
  removeFile(journal);
  return true;
}

/** Removes the journal and the remaining working files. Call `rollBack` first. */
export function removeWorkingFiles(dataDir: string): void {
  const journal = journalPath(dataDir, "committed");
  if (isPresent(journal)) {
    for (const paths of targetPathsOf(readPlan(journal))) {
      removeFile(paths.old);
      removeFile(paths.absent);
    }
  }
  for (const { name } of [...Deno.readDirSync(dataDir)]) {
    if (name.startsWith(RESTORE_PREFIX)) removeFile(join(dataDir, name));
  }
}

function readPlan(journal: string): RestorePlan {
  const plan: RestorePlan = JSON.parse(Deno.readTextFileSync(journal));
  // The id becomes part of a path, and root may be reading a journal that the service's user wrote.
  if (!/^[\da-f]+$/.test(plan.id)) throw new Error(`${journal} is damaged`);
  return mapPaths(plan, (path) => resolve(dirname(journal), path));
}

function mapPaths(
  { id, targets, newFolders }: RestorePlan,
  convert: (path: string) => string,
): RestorePlan {
  return { id, targets: targets.map(convert), newFolders: newFolders.map(convert) };
}

function removeEmptyFolders(folders: string[]): void {
  for (const folder of folders.toReversed()) {
    try {
      if (Deno.lstatSync(folder).isDirectory) Deno.removeSync(folder);
    } catch { /* The folder was never created, or is not empty. */ }
  }
}
