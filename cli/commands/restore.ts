import { existsSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { unpack } from "../../core/backup/unpack.ts";
import { STORE_FILE } from "../../core/store/store.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { lockDataDir, resolveDataDir } from "../data_dir.ts";
import { parseFlags, usage } from "../flags.ts";
import { print } from "../print.ts";

export const help = `Usage: blinkbus restore FILE [flags]

Brings back what blinkbus backup wrote. Stop the service first.

  --data-dir DIR     Where to; by default where blinkbus start looks
  --plugins-dir DIR  Where the external plugins go, if not in the data directory
  --force            Replace what is there. It is kept in a folder named before-restore-…`;

const SIDE_FILES = ["", "-wal", "-shm"];

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [file, ...extra] } = parseFlags(args, {
    "data-dir": { type: "string" },
    "plugins-dir": { type: "string" },
    "force": { type: "boolean" },
  });
  if (!file || extra.length > 0) throw usage("restore takes one file. See --help.");
  const dataDir = resolveDataDir(values["data-dir"]);
  const pluginsDir = resolve(values["plugins-dir"] ?? join(dataDir, "plugins"));
  const pathOf = (name: string): string =>
    name.startsWith("plugins/") ? join(pluginsDir, relative("plugins", name)) : join(dataDir, name);

  using held = new DisposableStack();
  held.use(await lockDataDir(dataDir));
  const copy = join(dataDir, "restoring");
  held.defer(() => SIDE_FILES.forEach((end) => rmSync(copy + end, { force: true })));
  const files = await readBackup(file, copy, pluginsDir);

  const inTheWay = [...SIDE_FILES.map((end) => STORE_FILE + end), ...files.keys()]
    .filter((name) => existsSync(pathOf(name)));
  if (inTheWay.length > 0 && !values.force) {
    const more = inTheWay.length > 1 ? ` and ${inTheWay.length - 1} more` : "";
    const fix = "Use an empty --data-dir, or --force, which keeps a copy.";
    throw new Problem(409, `That would replace ${pathOf(inTheWay[0])}${more}. ${fix}`);
  }
  const write = writerFor(dataDir);
  const aside = join(dataDir, `before-restore-${new Date().toISOString().replace(/\W/g, "")}`);
  for (const name of inTheWay) write(join(aside, name), Deno.readFileSync(pathOf(name)));
  for (const name of inTheWay) Deno.removeSync(pathOf(name));
  for (const [name, bytes] of files) write(pathOf(name), bytes);
  write(pathOf(STORE_FILE), Deno.readFileSync(copy));
  write(pathOf("lock"));
  print(`Restored ${file} to ${dataDir}.`);
  if (inTheWay.length > 0) print(`What was there is in ${aside}.`);
  return 0;
}

async function readBackup(
  file: string,
  copy: string,
  pluginsDir: string,
): Promise<Map<string, Uint8Array>> {
  try {
    await Deno.writeFile(copy, await Deno.readFile(file), { mode: 0o600 });
    return unpack(copy, pluginsDir);
  } catch (error) {
    const message = messageOf(error).replaceAll(copy, file).replace(/ \(os error.*/, ".");
    const cause = /no such table|not a database/.test(message)
      ? "it was not written by blinkbus backup. For an export, use blinkbus config import."
      : /malformed/.test(message)
      ? "it is damaged or cut off."
      : message;
    throw new Problem(422, `Cannot restore ${file}: ${cause} Nothing was changed.`);
  }
}

/** Writes private files. Those that root writes belong to the data directory's owner. */
function writerFor(dataDir: string): (path: string, bytes?: Uint8Array) => void {
  const { uid, gid } = Deno.statSync(dataDir);
  const giveAway = (path: string): void =>
    void (Deno.uid() === 0 && Deno.chownSync(path, uid, gid));
  const makeFolder = (path: string): void => {
    if (existsSync(path)) return;
    makeFolder(dirname(path));
    Deno.mkdirSync(path, { mode: 0o700 });
    giveAway(path);
  };
  return (path, bytes) => {
    makeFolder(dirname(path));
    if (bytes) Deno.writeFileSync(path, bytes, { createNew: true, mode: 0o600 });
    giveAway(path);
  };
}
