/** Whether `path` exists. Loading `node:fs` just for this would cost 8 MB. */
export function exists(path: string): boolean {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}

/**
 * Returns the names in a folder, or none if it is missing. Shorter names come first, so `event2` is
 * before `event10`.
 */
export function listFolder(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name)
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  } catch {
    return [];
  }
}

/** Returns the trimmed text of a file in /sys or /proc, or an empty string if it is missing. */
export function readAttribute(path: string): string {
  try {
    return Deno.readTextFileSync(path).trim();
  } catch {
    return "";
  }
}
