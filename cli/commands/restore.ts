import { join, relative, resolve } from "node:path";
import { unpack } from "../../core/backup/unpack.ts";
import { STORE_FILE } from "../../core/store/store.ts";
import { exists } from "../../core/util/files.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { cleanDataDir, lockDataDir, resolveDataDir } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { surviveFileSizeLimit } from "../interrupted.ts";
import { print, printError } from "../print.ts";
import { createFile, giveToOwner, isPresent } from "../restore/files.ts";
import { RESTORE_PREFIX } from "../restore/journal.ts";
import { recover } from "../restore/recover.ts";
import { replaceFiles } from "../restore/replace.ts";

export const help = `Usage: blinkbus restore FILE [flags]

Brings back what blinkbus backup wrote. Stop the service first. A restore that fails or is
interrupted changes nothing.

  --data-dir DIR     Where to; by default where blinkbus start looks
  --plugins-dir DIR  Where the external plugins go, if not in the data directory
  --force            Replace what is there. It is kept in a folder named before-restore-…`;

/** After a crash these hold part of the old store, and SQLite would apply them to the new one. */
const STORE_SIDE_FILES = ["-wal", "-shm", "-journal"].map((end) => STORE_FILE + end);

interface Destination {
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

  using _limit = surviveFileSizeLimit();
  using _lock = await lockDataDir(dataDir).catch((error) => {
    throw explain(error, file);
  });
  warn(await cleanDataDir(dataDir));
  let aside: string | undefined;
  try {
    giveToOwner(join(dataDir, "lock"), dataDir);
    aside = restore(file, { dataDir, pluginsDir, force: values.force });
  } catch (error) {
    throw explain(error, file);
  } finally {
    // If the old files cannot be put back, this error replaces the one that says nothing changed.
    warn(recover(dataDir).warnings);
  }
  print(`Restored ${file} to ${dataDir}.`);
  if (aside) print(`What was there is in ${aside}.`);
  return 0;
}

/** Gives the folder that keeps the replaced files, if there were any. */
function restore(file: string, { dataDir, pluginsDir, force }: Destination): string | undefined {
  const pathOf = (name: string): string =>
    name.startsWith("plugins/") ? join(pluginsDir, relative("plugins", name)) : join(dataDir, name);
  const files = readBackup(file, dataDir, pluginsDir);
  const inTheWay = [...files.keys(), ...STORE_SIDE_FILES].filter((name) => isPresent(pathOf(name)));
  if (inTheWay.length > 0 && !force) {
    const more = inTheWay.length > 1 ? ` and ${inTheWay.length - 1} more` : "";
    const fix = "Use an empty --data-dir, or --force, which keeps a copy.";
    throw new Problem(409, `That would replace ${pathOf(inTheWay[0])}${more}. ${fix}`);
  }

  const aside = join(dataDir, `before-restore-${new Date().toISOString().replace(/\W/g, "")}`);
  const contents = new Map<string, Uint8Array | undefined>();
  for (const name of inTheWay) {
    const path = pathOf(name);
    contents.set(path, undefined);
    // A broken link has no content to keep.
    if (!exists(path)) continue;
    if (!Deno.statSync(path).isFile) throw new Problem(409, `${path} is not a file. Move it away.`);
    contents.set(join(aside, name), Deno.readFileSync(path));
  }
  for (const [name, bytes] of files) contents.set(pathOf(name), bytes);
  replaceFiles(dataDir, contents);
  return exists(aside) ? aside : undefined;
}

/** The store and the other files in a backup, by their names in a data directory. */
function readBackup(file: string, dataDir: string, pluginsDir: string): Map<string, Uint8Array> {
  const copy = join(dataDir, `${RESTORE_PREFIX}store`);
  createFile(copy, Deno.readFileSync(file), dataDir);
  try {
    const files = unpack(copy, pluginsDir);
    const store = Deno.readFileSync(copy);
    Deno.removeSync(copy);
    return new Map([[STORE_FILE, store], ...files]);
  } catch (error) {
    const message = messageOf(error);
    if (/no such table|not a database/.test(message)) {
      throw new Error(
        "it was not written by blinkbus backup. For an export, use blinkbus config import.",
      );
    }
    if (/malformed/.test(message)) throw new Error("it is damaged or cut off.");
    throw new Error(message.replaceAll(copy, file));
  }
}

function explain(error: unknown, file: string): Problem {
  if (error instanceof Problem) {
    return new Problem(error.status, `${error.message} Nothing was changed.`);
  }
  const cause = messageOf(error).replace(/ \(os error \d+\)/, "").replace(/\.$/, "");
  const fix = /No space|disk is full|quota/i.test(cause)
    ? " Make room in the data directory and the plugins folder."
    : "";
  return new Problem(422, `Cannot restore ${file}: ${cause}.${fix} Nothing was changed.`);
}

function warn(warnings: string[]): void {
  for (const warning of warnings) printError(`blinkbus: ${warning}`);
}
