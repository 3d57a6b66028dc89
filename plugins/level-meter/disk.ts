import { statfs } from "node:fs/promises";
import { isAbsolute } from "node:path";
import { messageOf, quote } from "../../core/mod.ts";
import type { Sampler } from "./sources.ts";

const TIMEOUT_MS = 5000;

type StatFs = (path: string) => Promise<{ blocks: number; bfree: number; bavail: number }>;

/**
 * Measures how full the file system at `path` is, as the percentage that `df` shows. A network
 * mount can hang, so the call runs off the main thread, and no new call starts while the previous
 * call is pending.
 */
export function diskSampler(path = "/", stat: StatFs = statfs): Sampler {
  let pendingSince: number | undefined;

  function measureError(cause: string): Error {
    return new Error(`Cannot measure ${quote(path)}: ${cause}. Mount it, or set another "path".`);
  }

  return async () => {
    if (!isAbsolute(path)) {
      throw new Error(`Cannot measure ${quote(path)}. Set "path" to a full path, such as /home.`);
    }
    if (pendingSince !== undefined) {
      if (performance.now() - pendingSince < TIMEOUT_MS) return undefined;
      throw measureError(`it has not answered for ${TIMEOUT_MS / 1000} s`);
    }
    pendingSince = performance.now();
    let stats;
    try {
      stats = await stat(path);
    } catch (error) {
      const { code } = error as { code?: string };
      const isMissing = code === "ENOENT" || code === "ENOTDIR";
      throw measureError(isMissing ? "there is no such file or folder" : messageOf(error));
    } finally {
      pendingSince = undefined;
    }
    // As in `df`, the blocks that are reserved for root count as neither used nor available.
    const used = stats.blocks - stats.bfree;
    const usable = used + stats.bavail;
    if (usable > 0) return 100 * used / usable;
    throw measureError("its file system has no size");
  };
}
