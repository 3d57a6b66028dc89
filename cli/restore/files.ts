/** The file operations of a restore. @module */

/**
 * Whether anything exists at `path`, even a broken symbolic link. Throws if `path` cannot be
 * checked.
 */
export function isPresent(path: string): boolean {
  try {
    Deno.lstatSync(path);
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    if (error instanceof Deno.errors.NotADirectory) return false;
    throw error;
  }
}

/** Removes the file or link at `path`, if it exists. */
export function removeFile(path: string): void {
  if (isPresent(path)) Deno.removeSync(path);
}

/** Creates a private file that belongs to the owner of `dataDir`, and flushes it to disk. */
export function createFile(path: string, bytes: Uint8Array, dataDir: string): void {
  using file = Deno.openSync(path, { write: true, createNew: true, mode: 0o600 });
  let written = 0;
  while (written < bytes.length) written += file.writeSync(bytes.subarray(written));
  matchDataDirOwner(path, dataDir);
  if (bytes.length > 0) file.syncSync();
}

/** When running as root, gives `path` to the owner of `dataDir`, who is the service's user. */
export function matchDataDirOwner(path: string, dataDir: string): void {
  if (Deno.uid() !== 0) return;
  const { uid, gid } = Deno.statSync(dataDir);
  Deno.chownSync(path, uid, gid);
}

/** Flushes the entries of each folder to disk, so that renames survive a power cut. */
export function syncFolders(folders: string[]): void {
  for (const path of new Set(folders)) {
    try {
      using folder = Deno.openSync(path);
      folder.syncSync();
    } catch {
      // The folder may not exist, and Windows and some file systems cannot flush a folder.
    }
  }
}
