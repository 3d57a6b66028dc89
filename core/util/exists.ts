/** Whether something can be found at `path`. Loading `node:fs` for this would cost 8 MB. */
export function exists(path: string): boolean {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}
