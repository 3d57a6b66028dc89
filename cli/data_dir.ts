import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { exists, listFolder } from "../core/util/files.ts";
import { messageOf, Problem } from "../core/util/problem.ts";
import type { MainToken } from "../web/api/auth.ts";
import { newSecret } from "../web/api/tokens.ts";

/** What a running service leaves in `service.json` for the CLI to find. */
export interface ServiceFile {
  url: string;
  pid: number;
}

/** The platform's usual place, as a shell there writes it. */
export const USUAL_DATA_DIR: string = Deno.build.os === "windows"
  ? "%LOCALAPPDATA%\\blinkbus"
  : "~/.local/share/blinkbus";

/** A working file of a restore. See `restore/journal.ts`, which a usual start does not load. */
const RESTORE_FILE = /^\.blinkbus-restore-/;
/** The name of a backup that `blinkbus backup` is downloading. It captures the final name. */
export const PARTIAL_BACKUP = /^(.+)\.\d+\.partial$/s;
/** The service's copy of a backup while it is being made. See `web/api/endpoints/backup.ts`. */
const TEMPORARY_BACKUP = /^\.blinkbus-backup-/;
/** The same in version 0.1.0: a random 64-bit number in hex. A date or a word does not match. */
const OLD_TEMPORARY_BACKUP = /^backup-(?!0|\d+$)[\da-f]{13,16}$/;

/** The data directory: the flag's, `BLINKBUS_DATA_DIR`, or the platform's usual place. */
export function resolveDataDir(flag: string | undefined): string {
  const chosen = flag || Deno.env.get("BLINKBUS_DATA_DIR");
  if (chosen) return resolve(chosen);
  const home = Deno.env.get("HOME");
  const parent = Deno.env.get("XDG_DATA_HOME") || Deno.env.get("LOCALAPPDATA") ||
    home && join(home, ".local", "share");
  if (parent) return join(parent, "blinkbus");
  const variable = Deno.build.os === "windows" ? "LOCALAPPDATA" : "HOME";
  throw new Problem(500, `${variable} is not set. Name a directory with --data-dir.`);
}

/** Creates the data directory and locks it. The system frees the lock however the process ends. */
export async function lockDataDir(dataDir: string): Promise<Disposable> {
  let lock: Deno.FsFile;
  try {
    Deno.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    lock = Deno.openSync(join(dataDir, "lock"), { create: true, write: true, mode: 0o600 });
  } catch (error) {
    throw unwritable(dataDir, error);
  }
  // A command that looks for a service holds the lock for an instant.
  for (let tries = 0; tries < 5; tries++, await sleep(20)) {
    if (!lock.tryLockSync(true)) continue;
    if (exists(join(dataDir, "service.json"))) Deno.removeSync(join(dataDir, "service.json"));
    return lock;
  }
  lock.close();
  const other = readServiceFile(dataDir);
  throw new Problem(
    409,
    `Another blinkbus${other ? ` (process ${other.pid}, at ${other.url})` : ""} is already ` +
      `running on ${dataDir}. Stop it, or use another --data-dir.`,
  );
}

/**
 * Undoes an interrupted restore, and removes what an interrupted backup has left. Call it under the
 * lock, before anything else is read. Gives warnings for the user. With nothing to do, it costs one
 * listing of the directory and loads no module.
 */
export async function cleanDataDir(dataDir: string): Promise<string[]> {
  const names = listFolder(dataDir);
  const warnings: (string | undefined)[] = [];
  if (names.some((name) => RESTORE_FILE.test(name))) {
    const result = (await import("./restore/recover.ts")).recover(dataDir);
    if (result.undone) warnings.push("An interrupted restore has been undone.");
    warnings.push(...result.warnings);
  }
  const leftovers = () => import("../core/backup/leftovers.ts");
  for (const name of names) {
    const path = join(dataDir, name);
    if (TEMPORARY_BACKUP.test(name)) warnings.push((await leftovers()).removeTemporary(path));
    if (OLD_TEMPORARY_BACKUP.test(name)) {
      warnings.push((await leftovers()).removeOldTemporary(path));
    }
    if (PARTIAL_BACKUP.test(name)) (await leftovers()).removePartial(path);
  }
  return warnings.filter((warning) => warning !== undefined);
}

/** Whether `BLINKBUS_TOKEN` is set but blank, as after `BLINKBUS_TOKEN=$UNSET`. */
export function isTokenVariableEmpty(): boolean {
  return Deno.env.get("BLINKBUS_TOKEN")?.trim() === "";
}

/** The service's token, if there is one yet: `BLINKBUS_TOKEN`, or the one in the data directory. */
export function findToken(dataDir: string): MainToken | undefined {
  const fromEnvironment = Deno.env.get("BLINKBUS_TOKEN")?.trim();
  const path = join(dataDir, "token");
  const token = fromEnvironment
    ? { secret: fromEnvironment, whereabouts: "the variable BLINKBUS_TOKEN" }
    : { secret: readIfThere(path)?.trim() ?? "", whereabouts: `the file ${path}` };
  if (token.secret === "") return undefined;
  if (/^[\x21-\x7e]+$/.test(token.secret)) return token;
  throw new Problem(422, `The token in ${token.whereabouts} must be ASCII with no spaces.`);
}

/** The service's token, made and kept on first use. */
export function ensureToken(dataDir: string): MainToken {
  if (!findToken(dataDir)) writePrivate(dataDir, "token", `${newSecret()}\n`);
  return findToken(dataDir)!;
}

/** Where the service on `dataDir` listens. After a crash its port may be anyone's, so: nowhere. */
export function readServiceFile(dataDir: string): ServiceFile | undefined {
  const text = readIfThere(join(dataDir, "service.json"));
  return text && isLocked(dataDir) ? JSON.parse(text) : undefined;
}

function isLocked(dataDir: string): boolean {
  try {
    using lock = Deno.openSync(join(dataDir, "lock"));
    return !lock.tryLockSync(false);
  } catch {
    return false;
  }
}

/** Says where this service listens, until disposed. */
export function writeServiceFile(dataDir: string, url: string): Disposable {
  writePrivate(dataDir, "service.json", JSON.stringify({ url, pid: Deno.pid }));
  return { [Symbol.dispose]: () => Deno.removeSync(join(dataDir, "service.json")) };
}

/** The text of a file, if there is one. */
export function readIfThere(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw new Problem(500, `Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** Writes a whole file or none of it, readable by its owner alone. */
function writePrivate(dataDir: string, name: string, text: string): void {
  try {
    Deno.writeTextFileSync(join(dataDir, `${name}.new`), text, { mode: 0o600 });
    Deno.renameSync(join(dataDir, `${name}.new`), join(dataDir, name));
  } catch (error) {
    throw unwritable(dataDir, error);
  }
}

function unwritable(dataDir: string, error: unknown): Problem {
  const cause = messageOf(error).replace(/ \(os error.*/, "");
  return new Problem(
    507,
    `Cannot write to the data directory ${dataDir}: ${cause}. Fix that, or use another --data-dir.`,
  );
}
