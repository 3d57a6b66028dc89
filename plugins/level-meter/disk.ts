import { statfs } from "node:fs/promises";
import { isAbsolute } from "node:path";
import { messageOf, quote } from "../../core/mod.ts";
import type { Sampler } from "./sources.ts";

const MAX_WAIT_MS = 5000;

type Stat = (path: string) => Promise<{ blocks: number; bfree: number; bavail: number }>;

/**
 * How full the file system at `path` is, as `df` counts it. A network mount can hang, so it is
 * asked off the keys' thread, and only once at a time.
 */
export function disk(path = "/", stat: Stat = statfs): Sampler {
  let askedAt: number | undefined;
  const fail = (cause: string): never => {
    throw new Error(`Cannot measure ${quote(path)}: ${cause}. Mount it, or set another "path".`);
  };

  return async () => {
    if (!isAbsolute(path)) {
      throw new Error(`Cannot measure ${quote(path)}. Set "path" to a full path, such as /home.`);
    }
    if (askedAt !== undefined) {
      if (performance.now() - askedAt < MAX_WAIT_MS) return undefined;
      fail(`it has not answered for ${MAX_WAIT_MS / 1000} s`);
    }
    askedAt = performance.now();
    const { blocks, bfree, bavail } = await stat(path)
      .catch((error) => {
        const missing = ["ENOENT", "ENOTDIR"].includes(error.code);
        return fail(missing ? "there is no such file or folder" : messageOf(error));
      })
      .finally(() => askedAt = undefined);
    const used = blocks - bfree;
    return used + bavail > 0 ? 100 * used / (used + bavail) : fail("its file system has no size");
  };
}
