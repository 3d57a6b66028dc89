/**
 * A backup is a copy of the store with two more tables. Every later release must read this.
 *
 * @module
 */

export const BACKUP_VERSION = 1;

/** `backup` has one row. A file's name is `token`, or `plugins/` and a path with `/` in it. */
export const BACKUP_TABLES = `
  CREATE TABLE backup (version INTEGER NOT NULL, plugins_dir TEXT NOT NULL) STRICT;
  CREATE TABLE backup_files (name TEXT PRIMARY KEY, bytes BLOB NOT NULL) STRICT;`;
