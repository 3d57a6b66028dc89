/** Provides the dashboard's script and styles, and caches the bundled script on disk. @module */

import { join } from "node:path";
import { exists } from "../core/util/files.ts";
import { messageOf, Problem } from "../core/util/problem.ts";
import { bundleDashboard, ROOT } from "./bundle.ts";

/** The Debian and Windows packages contain the built dashboard instead of its source. */
const IS_PREBUILT = exists(join(ROOT, "dashboard/app.js"));
/** Cached builds of other versions or checkouts are deleted once they are this old. */
const KEEP_BUILDS_MS = 24 * 3_600_000;
const FINGERPRINT_BYTES = 12;
/** Matches a path such as `/opt/blinkbus/plugins/notifier/panel.tsx`, with either kind of slash. */
const PANEL_FILE = /[\\/]plugins[\\/][^\\/]+[\\/]panel\.tsx$/;

/**
 * Builds run one at a time, so that concurrent requests can use the first build's cached result.
 */
let buildQueue: Promise<unknown> = Promise.resolve();

/** Returns the dashboard's styles, followed by those of each panel. */
export async function dashboardStyles(): Promise<string> {
  if (IS_PREBUILT) return await Deno.readTextFile(join(ROOT, "dashboard/app.css"));
  const files = await findFiles(["core/panel", "web/dashboard", "plugins"], /\.css$/);
  const styles = await Promise.all(files.map((file) => Deno.readTextFile(file)));
  return styles.join("\n");
}

/**
 * Returns the dashboard and every `plugins/<id>/panel.tsx` as one script, which is rebuilt if a
 * source has changed. It is cached in the user's cache directory, or else in `fallbackDir`.
 */
export function dashboardScript(fallbackDir?: string): Promise<string> {
  if (IS_PREBUILT) return Deno.readTextFile(join(ROOT, "dashboard/app.js"));
  const script = buildQueue.then(() => readOrBuildScript(fallbackDir)).catch((error) => {
    throw new Problem(503, {
      code: "dashboard-build-failed",
      cause: `Cannot build the dashboard: ${messageOf(error)}`,
    });
  });
  // The next build waits for this one, whether it succeeds or fails.
  buildQueue = script.then(() => {}, () => {});
  return script;
}

async function readOrBuildScript(fallbackDir: string | undefined): Promise<string> {
  const sources = await findFiles(["core", "web/dashboard", "plugins"], /\.tsx?$/);
  const directory = await createCacheDirectory(fallbackDir);
  const name = await fingerprint([...sources, join(ROOT, "deno.json")]);
  const path = join(directory, `${name}.js`);
  const cached = await Deno.readTextFile(path).catch(() => undefined);
  if (cached !== undefined) return cached;
  await deleteOldBuilds(directory);
  await bundleDashboard(sources.filter((file) => PANEL_FILE.test(file)), path);
  return await Deno.readTextFile(path);
}

/** Searches `folders` recursively. The order is stable, because it affects the CSS and the hash. */
async function findFiles(folders: string[], namePattern: RegExp): Promise<string[]> {
  const found: string[] = [];
  for (const folder of folders) {
    const entries = await Array.fromAsync(Deno.readDir(join(ROOT, folder)));
    entries.sort((a, b) => a.name < b.name ? -1 : 1);
    for (const { name, isDirectory } of entries) {
      if (isDirectory) found.push(...await findFiles([join(folder, name)], namePattern));
      else if (namePattern.test(name)) found.push(join(ROOT, folder, name));
    }
  }
  return found;
}

/**
 * Hashes the files' paths and contents. Modification times would not reveal a change, because
 * package managers give every file the same time.
 */
async function fingerprint(files: string[]): Promise<string> {
  const parts: BlobPart[] = [];
  for (const file of files) parts.push(file, await Deno.readFile(file));
  const digest = await crypto.subtle.digest("SHA-256", await new Blob(parts).bytes());
  return new Uint8Array(digest, 0, FINGERPRINT_BYTES).toHex();
}

async function createCacheDirectory(fallbackDir: string | undefined): Promise<string> {
  let lastError: unknown = new Error("neither XDG_CACHE_HOME nor HOME is set");
  for (const parent of [userCacheDirectory(), fallbackDir]) {
    if (!parent) continue;
    const directory = join(parent, "dashboard");
    try {
      await Deno.mkdir(directory, { recursive: true });
      return directory;
    } catch (error) {
      lastError = error;
    }
  }
  throw lastError;
}

function userCacheDirectory(): string | undefined {
  const cacheHome = Deno.env.get("XDG_CACHE_HOME");
  if (cacheHome) return join(cacheHome, "blinkbus");
  const home = Deno.env.get("HOME");
  return home ? join(home, ".cache", "blinkbus") : undefined;
}

async function deleteOldBuilds(directory: string): Promise<void> {
  for await (const { name } of Deno.readDir(directory)) {
    const path = join(directory, name);
    try {
      const { mtime } = await Deno.stat(path);
      if (Date.now() - Number(mtime) > KEEP_BUILDS_MS) await Deno.remove(path, { recursive: true });
    } catch { /* Another service may be cleaning the same directory. */ }
  }
}
