import { existsSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { removePartial } from "../../core/backup/leftovers.ts";
import { listFolder } from "../../core/util/files.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { PARTIAL_BACKUP, resolveDataDir } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { interrupted, surviveFileSizeLimit } from "../interrupted.ts";
import { print } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus backup FILE [flags]

Writes all that a running service has to FILE: settings, secrets, tokens, tallies, sharing,
disabled actions, and external plugins with their approvals. Only you may read the file.

  --force           Replace FILE if it exists
${REMOTE_HELP.replace(/.*\n/, "")}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [file, ...extra] } = parseFlags(args, {
    ...REMOTE_FLAGS,
    force: { type: "boolean" },
  });
  if (!file || file === "-" || extra.length > 0) {
    throw usageError("backup takes one file. See --help.");
  }
  if (existsSync(file) && !Deno.statSync(file).isFile) throw usageError(`${file} is not a file.`);
  if (existsSync(file) && !values.force) {
    throw new Problem(409, `${file} exists. Name another file, or replace it with --force.`);
  }
  const inDataDir = dirname(resolve(file)) === resolveDataDir(values["data-dir"]);
  if (
    inDataDir &&
    /^(token|lock|service\.json|blinkbus\.db.*|\.blinkbus-(backup|restore)-.*)$/.test(
      basename(file),
    )
  ) {
    throw usageError(`${file} is the service's own. Name another file.`);
  }
  removePartialsBeside(file);
  const response = await new Remote(values).send("/api/backup", {});
  await save(response.body!, file);
  print(`Wrote ${file}. It holds your secrets, so keep it to yourself.`);
  return 0;
}

/** Writes under another name first, as a backup that fails must not cost the one before it. */
async function save(body: ReadableStream<Uint8Array>, file: string): Promise<void> {
  const partial = `${file}.${Deno.pid}.partial`;
  const stop = new AbortController();
  interrupted().then(() => stop.abort(new Error("the command was interrupted")));
  using _limit = surviveFileSizeLimit();
  try {
    using output = await Deno.open(partial, { write: true, createNew: true, mode: 0o600 });
    // The lock tells other backups that this file is in use. Some file systems have no locks.
    await output.lock(true).catch(() => {});
    const options = { preventClose: true, preventAbort: true, signal: stop.signal };
    await body.pipeTo(output.writable, options);
    await output.sync();
    await Deno.rename(partial, file);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw new Problem(
      507,
      `Cannot write ${file}: ${messageOf(error).replace(/ \(os error.*/, "")}.`,
    );
  }
}

/** Removes what killed backups have left in the folder of `file`. */
function removePartialsBeside(file: string): void {
  for (const name of listFolder(dirname(file))) {
    const finalName = PARTIAL_BACKUP.exec(name)?.[1];
    if (finalName === undefined) continue;
    removePartial(join(dirname(file), name), { evenEmpty: finalName === basename(file) });
  }
}
