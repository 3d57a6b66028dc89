import { join, relative, resolve } from "node:path";
import { unpack } from "../../core/backup/unpack.ts";
import { STORE_FILE } from "../../core/store/store.ts";
import { exists } from "../../core/util/files.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { cleanDataDir } from "../clean_data_dir.ts";
import { lockDataDir, resolveDataDir } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printError } from "../print.ts";
import { ignoreFileSizeSignal } from "../process_signals.ts";
import { createFile, isPresent, matchDataDirOwner } from "../restore/files.ts";
import { RESTORE_PREFIX } from "../restore/journal.ts";
import { recover } from "../restore/recover.ts";
import { replaceFiles } from "../restore/replace.ts";

export const help = `Usage: blinkbus restore FILE [flags]

Restores a file that blinkbus backup wrote. Stop the service first. A restore that fails or is
interrupted changes nothing.

  --data-dir DIR     The data directory to restore into (default: the same as for blinkbus start)
  --plugins-dir DIR  The folder for external plugins (default: plugins in the data directory)
  --force            Replace existing files, and keep copies in a folder named before-restore-…`;

/**
 * After a crash, these files hold part of the old store. A restore must remove them, or SQLite
 * would apply them to the new store.
 */
const STORE_SIDE_FILES = ["-wal", "-shm", "-journal"].map((suffix) => STORE_FILE + suffix);

interface RestoreOptions {
  dataDir: string;
  pluginsDir: string;
  force?: boolean;
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [file, ...extra] } = parseFlags(args, {
    "data-dir": { type: "string" },
    "plugins-dir": { type: "string" },
    "force": { type: "boolean" },
  });
  if (!file || extra.length > 0) throw usageError("restore takes one file. See --help.");
  const dataDir = resolveDataDir(values["data-dir"]);
  const pluginsDir = resolve(values["plugins-dir"] || join(dataDir, "plugins"));

  using _signalHandler = ignoreFileSizeSignal();
  using _lock = await lockDataDir(dataDir).catch((error) => {
    throw restoreError(error, file);
  });
  printWarnings(await cleanDataDir(dataDir));
  let copyFolder: string | undefined;
  try {
    matchDataDirOwner(join(dataDir, "lock"), dataDir);
    copyFolder = restore(file, { dataDir, pluginsDir, force: values.force });
  } catch (error) {
    throw restoreError(error, file);
  } finally {
    // If `recover` cannot put the old files back, its error replaces "Nothing was changed".
    printWarnings(recover(dataDir).warnings);
  }
  print(`Restored ${file} to ${dataDir}.`);
  if (copyFolder) print(`A copy of the replaced files is in ${copyFolder}.`);
  return 0;
}

/**
 * Restores a backup. Returns the folder that has copies of the replaced files, if there were any.
 */
function restore(file: string, { dataDir, pluginsDir, force }: RestoreOptions): string | undefined {
  const pathOf = (name: string): string =>
    name.startsWith("plugins/") ? join(pluginsDir, relative("plugins", name)) : join(dataDir, name);
  const files = readBackup(file, dataDir, pluginsDir);
  const existing = [...files.keys(), ...STORE_SIDE_FILES].filter((name) => isPresent(pathOf(name)));
  if (existing.length > 0 && !force) {
    const more = existing.length > 1 ? ` and ${existing.length - 1} more` : "";
    const fix = "Use an empty --data-dir, or pass --force, which keeps a copy of each file.";
    throw new Problem(409, `The restore would replace ${pathOf(existing[0])}${more}. ${fix}`);
  }

  // For example, `20261224T194414123Z`.
  const timestamp = new Date().toISOString().replace(/\W/g, "");
  const copyFolder = join(dataDir, `before-restore-${timestamp}`);
  const contents = new Map<string, Uint8Array | undefined>();
  for (const name of existing) {
    const path = pathOf(name);
    // This removes the file, unless the backup provides new content for it below.
    contents.set(path, undefined);
    // A broken symbolic link has no content to keep.
    if (!exists(path)) continue;
    if (!Deno.statSync(path).isFile) throw new Problem(409, `${path} is not a file. Move it away.`);
    contents.set(join(copyFolder, name), Deno.readFileSync(path));
  }
  for (const [name, bytes] of files) contents.set(pathOf(name), bytes);
  replaceFiles(dataDir, contents);
  return exists(copyFolder) ? copyFolder : undefined;
}

/**
 * Returns the store and the other files in a backup, by their paths relative to a data directory.
 */
function readBackup(file: string, dataDir: string, pluginsDir: string): Map<string, Uint8Array> {
  // `unpack` modifies the database that it reads, so it gets a copy.
  const copy = join(dataDir, `${RESTORE_PREFIX}store`);
  createFile(copy, Deno.readFileSync(file), dataDir);
  try {
    const files = unpack(copy, pluginsDir);
    const store = Deno.readFileSync(copy);
    Deno.removeSync(copy);
    return new Map([[STORE_FILE, store], ...files]);
  } catch (error) {
    // The patterns below match SQLite's messages.
    const message = messageOf(error);
    if (/no such table|not a database/.test(message)) {
      throw new Error(
        "it was not written by blinkbus backup. For an export, use blinkbus config import.",
      );
    }
    if (/malformed/.test(message)) throw new Error("it is damaged or incomplete.");
    // The user knows the backup's path, but not the path of the temporary copy.
    throw new Error(message.replaceAll(copy, file));
  }
}

function restoreError(error: unknown, file: string): Problem {
  if (error instanceof Problem) {
    return new Problem(error.status, `${error.message} Nothing was changed.`);
  }
  const cause = messageOf(error).replace(/ \(os error \d+\)/, "").replace(/\.$/, "");
  // The pattern matches the messages of the operating system and of SQLite.
  const isDiskFull = /No space|disk is full|quota/i.test(cause);
  const fix = isDiskFull ? " Free some space for the data directory and the plugins folder." : "";
  return new Problem(422, `Cannot restore ${file}: ${cause}.${fix} Nothing was changed.`);
}

function printWarnings(warnings: string[]): void {
  for (const warning of warnings) printError(`blinkbus: ${warning}`);
}
