// The file operations of a restore.

/** Whether anything is at `path`, even a broken link. Throws if that cannot be told. */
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

/** Removes a file or a link, if there is one. */
export function removeFile(path: string): void {
  if (isPresent(path)) Deno.removeSync(path);
}

/** Creates a private file with the owner of `dataDir`, and waits until it is on disk. */
export function createFile(path: string, bytes: Uint8Array, dataDir: string): void {
  using file = Deno.openSync(path, { write: true, createNew: true, mode: 0o600 });
  for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
  giveToOwner(path, dataDir);
  if (bytes.length > 0) file.syncSync();
}

/** Gives what root has made to the owner of `dataDir`, whom the service runs as. */
export function giveToOwner(path: string, dataDir: string): void {
  if (Deno.uid() !== 0) return;
  const { uid, gid } = Deno.statSync(dataDir);
  Deno.chownSync(path, uid, gid);
}

/** Waits until the names in those of `folders` that exist are on disk. */
export function syncFolders(folders: string[]): void {
  for (const path of new Set(folders)) {
    try {
      using folder = Deno.openSync(path);
      folder.syncSync();
    } catch { /* Windows and some file systems cannot do this. Only a power cut needs it. */ }
  }
}
