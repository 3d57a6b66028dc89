/**
 * A backup is a copy of the store with two more tables. Every later release must read this.
 *
 * @module
 */

import { createHash } from "node:crypto";
import type { DatabaseSync } from "node:sqlite";

export const BACKUP_VERSION = 1;

/**
 * The two tables. `backup` has one row. In `backup_files`, a name is `token` or a path below
 * `plugins/`, with `/` as the separator.
 */
export const BACKUP_TABLES = `
  CREATE TABLE backup (version INTEGER NOT NULL, plugins_dir TEXT NOT NULL, digest TEXT NOT NULL) STRICT;
  CREATE TABLE backup_files (name TEXT PRIMARY KEY, bytes BLOB NOT NULL) STRICT;`;

/** Returns a checksum of a backup's content. SQLite checks only the structure of a file. */
export function digestOf(backup: DatabaseSync): string {
  const hash = createHash("sha256");
  for (const table of ["plugins", "state", "backup_files"]) {
    for (const row of backup.prepare(`SELECT * FROM ${table} ORDER BY 1, 2`).all()) {
      for (const cell of Object.values(row)) {
        hash.update(cell instanceof Uint8Array ? cell : `${cell}\n`);
      }
    }
  }
  return hash.digest("hex");
}
