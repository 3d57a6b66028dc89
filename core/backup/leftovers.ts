// Removes the files that an interrupted backup leaves, since they hold secrets. A user's own files
// are never removed.

import { DatabaseSync } from "node:sqlite";
import { messageOf } from "../util/problem.ts";

/** SQLite's first page, which holds the file's header and the definitions of its tables. */
const PAGE_BYTES = 4096;

/** Removes a temporary file of the service. Returns a warning if that fails. */
export function removeTemporary(path: string): string | undefined {
  try {
    Deno.removeSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    return `Cannot remove ${path}, which a backup has left: ${messageOf(error)}. Delete it.`;
  }
}

/**
 * Removes a file that is named like a temporary file of version 0.1.0, if it is an unfinished
 * backup. A complete one could be a user's own, so it stays and gets a warning.
 */
export function removeOldTemporary(path: string): string | undefined {
  let start: string;
  try {
    if (!Deno.lstatSync(path).isFile) return undefined;
    using file = Deno.openSync(path);
    start = firstPage(file);
  } catch {
    return undefined;
  }
  // SQLite writes the first page of a large file last.
  if (!/^(SQLite format 3\0|\0*$)/.test(start)) return undefined;
  if (!isComplete(path)) return removeTemporary(`${path}-journal`) ?? removeTemporary(path);
  return `${path} is a complete backup with a temporary file's name, and holds secrets. ` +
    "Rename it if it is yours, or delete it.";
}

/**
 * Removes the `.partial` file of a download, unless a running command has it locked. It must start
 * like a backup, or with `evenEmpty` it may be empty.
 */
export function removePartial(path: string, { evenEmpty = false } = {}): void {
  try {
    if (!Deno.lstatSync(path).isFile) return;
    using file = Deno.openSync(path);
    if (!file.tryLockSync(false)) return;
    const start = firstPage(file);
    const isBackup = /^SQLite format 3\0.*CREATE TABLE backup_files /s.test(start);
    if (isBackup || evenEmpty && start === "") Deno.removeSync(path);
  } catch { /* It is another user's, or has just been renamed. */ }
}

function firstPage(file: Deno.FsFile): string {
  const page = new Uint8Array(PAGE_BYTES);
  return String.fromCharCode(...page.subarray(0, file.readSync(page) ?? 0));
}

function isComplete(path: string): boolean {
  try {
    // An immutable database gets no -wal or -shm file.
    const url = `file:${encodeURIComponent(path)}?immutable=1`;
    using backup = new DatabaseSync(url, { readOnly: true });
    return backup.prepare("SELECT digest FROM backup").get() !== undefined &&
      backup.prepare("PRAGMA quick_check(1)").get()?.quick_check === "ok";
  } catch (error) {
    // Any other failure says nothing about the file, which must then be kept.
    return !/no such table|malformed|not a database/.test(messageOf(error));
  }
}
