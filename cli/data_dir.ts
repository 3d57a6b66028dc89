/**
 * Finds and locks the data directory. While a service holds the lock, the file `service.json` in
 * that directory tells the other commands where the service listens.
 *
 * @module
 */

import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { exists } from "../core/util/files.ts";
import { Problem, systemMessageOf } from "../core/util/problem.ts";
import { readTextIfExists } from "./read_file.ts";

/** The content of `service.json`. */
export interface ServiceFile {
  url: string;
  pid: number;
}

/** The default data directory, written as in this platform's shell, for use in help texts. */
export const DEFAULT_DATA_DIR_HELP: string = Deno.build.os === "windows"
  ? "%LOCALAPPDATA%\\blinkbus"
  : "~/.local/share/blinkbus";

const LOCK_FILE = "lock";
const SERVICE_FILE = "service.json";
const LOCK_ATTEMPTS = 5;
const LOCK_RETRY_MS = 20;

// The argument of `tryLockSync`.
const EXCLUSIVE = true;
const SHARED = false;

/**
 * Returns the value of `--data-dir`, or else `BLINKBUS_DATA_DIR`, or else the platform's default.
 */
export function resolveDataDir(flag: string | undefined): string {
  const chosen = flag || Deno.env.get("BLINKBUS_DATA_DIR");
  if (chosen) return resolve(chosen);
  const dataHome = Deno.env.get("XDG_DATA_HOME") || Deno.env.get("LOCALAPPDATA");
  if (dataHome) return join(dataHome, "blinkbus");
  const home = Deno.env.get("HOME");
  if (home) return join(home, ".local", "share", "blinkbus");
  const variable = Deno.build.os === "windows" ? "LOCALAPPDATA" : "HOME";
  throw new Problem(500, {
    code: "home-not-set",
    cause: `${variable} is not set, so there is no default data directory.`,
    fix: "Name a directory with --data-dir.",
  });
}

/**
 * Creates the data directory if necessary, and locks it until the result is disposed. The operating
 * system also releases the lock if the process crashes.
 */
export async function lockDataDir(dataDir: string): Promise<Disposable> {
  let lock: Deno.FsFile;
  try {
    Deno.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    lock = Deno.openSync(join(dataDir, LOCK_FILE), { create: true, write: true, mode: 0o600 });
  } catch (error) {
    throw writeError(dataDir, error);
  }
  // Another command may hold the lock for an instant in `isLocked`, so one failure proves nothing.
  for (let attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
    if (lock.tryLockSync(EXCLUSIVE)) {
      const staleServiceFile = join(dataDir, SERVICE_FILE);
      if (exists(staleServiceFile)) Deno.removeSync(staleServiceFile);
      return lock;
    }
    await sleep(LOCK_RETRY_MS);
  }
  lock.close();
  const other = readServiceFile(dataDir);
  const details = other ? ` (process ${other.pid}, at ${other.url})` : "";
  throw new Problem(
    409,
    `Another blinkbus${details} is already running on ${dataDir}. ` +
      "Stop it, or use another --data-dir.",
  );
}

/**
 * Returns the address and process id of the service that is running on `dataDir`, if any. A file
 * that a crash has left behind is ignored, because any program could have taken the port since.
 */
export function readServiceFile(dataDir: string): ServiceFile | undefined {
  const text = readTextIfExists(join(dataDir, SERVICE_FILE));
  return text && isLocked(dataDir) ? JSON.parse(text) : undefined;
}

/** Records where this service listens. Disposing the result removes the file. */
export function writeServiceFile(dataDir: string, url: string): Disposable {
  writePrivateFile(dataDir, SERVICE_FILE, JSON.stringify({ url, pid: Deno.pid }));
  return { [Symbol.dispose]: () => Deno.removeSync(join(dataDir, SERVICE_FILE)) };
}

/** Atomically writes a file in the data directory that only its owner can read. */
export function writePrivateFile(dataDir: string, name: string, text: string): void {
  const temporary = join(dataDir, `${name}.new`);
  try {
    Deno.writeTextFileSync(temporary, text, { mode: 0o600 });
    Deno.renameSync(temporary, join(dataDir, name));
  } catch (error) {
    throw writeError(dataDir, error);
  }
}

function isLocked(dataDir: string): boolean {
  try {
    using lock = Deno.openSync(join(dataDir, LOCK_FILE));
    return !lock.tryLockSync(SHARED);
  } catch {
    return false;
  }
}

function writeError(dataDir: string, error: unknown): Problem {
  return new Problem(
    507,
    `Cannot write to the data directory ${dataDir}: ${systemMessageOf(error)}. ` +
      "Make it writable, or use another --data-dir.",
  );
}
