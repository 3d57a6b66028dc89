import { basename, dirname, join } from "node:path";
import { messageOf } from "../util/problem.ts";
import { after } from "../util/timers.ts";

/**
 * How long to wait after the last change. Editors save in several steps, during which the file can
 * be empty or missing.
 */
const SETTLE_MS = 150;

/** Calls back when the plugin files in a folder may have changed. It does not poll. */
export class FolderWatcher implements AsyncDisposable {
  #folder: string;
  #onChange: () => void;
  #onError: (message: string) => void;
  #fsWatcher: Deno.FsWatcher | undefined;
  /** The watched directories, joined for comparison. Undefined if the watch must be renewed. */
  #watchedKey: string | undefined;
  #readLoop: Promise<void> | undefined;
  #settleTimer: Disposable | undefined;
  #isDisposed = false;

  constructor(folder: string, onChange: () => void, onError: (message: string) => void) {
    this.#folder = folder;
    this.#onChange = onChange;
    this.#onError = onError;
  }

  /**
   * Watches the folder or, while it is missing, its parent. If any of `fileNames` is a symbolic
   * link, the directory of the link's target is watched too.
   */
  async watch(fileNames: readonly string[]): Promise<void> {
    const folder = existingRealPaths([this.#folder]).at(0) ?? dirname(this.#folder);
    const files = existingRealPaths(fileNames.map((name) => join(this.#folder, name)));
    const directories = [...new Set([folder, ...files.map(dirname)])];
    if (directories.join() === this.#watchedKey) return;
    // Wait for the old watcher to end. If a new watcher started earlier, Deno would reuse the old
    // watch, which no longer reports changes.
    await this.#close();
    // Meanwhile, this object may have been disposed, or another call may have started a watcher.
    if (this.#isDisposed || this.#fsWatcher) return;
    this.#watchedKey = directories.join();
    this.#readLoop = this.#readEvents(directories).catch((error) =>
      this.#onError(`cannot watch this folder, so changes need a restart: ${messageOf(error)}`)
    );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#isDisposed = true;
    await this.#close();
    this.#settleTimer?.[Symbol.dispose]();
  }

  #close(): Promise<void> | undefined {
    this.#fsWatcher?.close();
    this.#fsWatcher = undefined;
    this.#watchedKey = undefined;
    return this.#readLoop;
  }

  async #readEvents(directories: string[]): Promise<void> {
    const isFolderItself = (path: string): boolean =>
      path === directories[0] || basename(path) === basename(this.#folder);
    const isScript = (path: string): boolean => /\.[jt]s$/.test(path);

    this.#fsWatcher = Deno.watchFs(directories, { recursive: false });
    for await (const { kind, paths } of this.#fsWatcher) {
      if (kind === "access") continue;
      const hasFolderChanged = paths.some(isFolderItself);
      if (!hasFolderChanged && !paths.some(isScript)) continue;
      // A folder that has been replaced needs a new watch.
      if (hasFolderChanged) this.#watchedKey = undefined;
      this.#settleTimer?.[Symbol.dispose]();
      this.#settleTimer = after(SETTLE_MS, this.#onChange);
    }
  }
}

/** Resolves the symbolic links in `paths`, and omits the paths that do not exist. */
function existingRealPaths(paths: string[]): string[] {
  return paths.flatMap((path) => {
    try {
      return Deno.realPathSync(path);
    } catch {
      return [];
    }
  });
}
