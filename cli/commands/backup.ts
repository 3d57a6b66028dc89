import { existsSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { removePartial } from "../../core/backup/leftovers.ts";
import { listFolder } from "../../core/util/files.ts";
import { Problem, systemMessageOf } from "../../core/util/problem.ts";
import { PARTIAL_BACKUP } from "../clean_data_dir.ts";
import { resolveDataDir } from "../data_dir.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print } from "../print.ts";
import { ignoreFileSizeSignal, waitForInterrupt } from "../process_signals.ts";
import { CLIENT_FLAGS, CLIENT_HELP_WITHOUT_JSON, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus backup FILE [flags]

Saves a running service's data to FILE: settings, secrets, tokens, tallies, which devices are
shared, disabled actions, and external plugins with their approvals. Only you can read the file.

  --force           Replace FILE if it exists
${CLIENT_HELP_WITHOUT_JSON}`;

/** Matches the names that the service itself uses in the data directory. */
const RESERVED_NAME = /^(token|lock|service\.json|blinkbus\.db.*|\.blinkbus-(backup|restore)-.*)$/;

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [file, ...extra] } = parseFlags(args, {
    ...CLIENT_FLAGS,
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
  if (inDataDir && RESERVED_NAME.test(basename(file))) {
    throw usageError(`${file} is reserved for the service. Name another file.`);
  }
  removeAbandonedDownloads(file);
  const response = await new ServiceClient(values).request("/api/backup");
  await saveAtomically(response.body!, file);
  print(`Wrote ${file}. It contains your secrets, so keep it private.`);
  return 0;
}

/** Downloads to a temporary name and then renames, so that a failure keeps the previous backup. */
async function saveAtomically(body: ReadableStream<Uint8Array>, file: string): Promise<void> {
  const partial = `${file}.${Deno.pid}.partial`;
  const stop = new AbortController();
  waitForInterrupt().then(() => stop.abort(new Error("the command was interrupted")));
  using _signalHandler = ignoreFileSizeSignal();
  try {
    using output = await Deno.open(partial, { write: true, createNew: true, mode: 0o600 });
    // The lock tells other backups that this file is in use. Some file systems have no locks.
    const exclusive = true;
    await output.lock(exclusive).catch(() => {});
    const options = { preventClose: true, preventAbort: true, signal: stop.signal };
    await body.pipeTo(output.writable, options);
    await output.sync();
    await Deno.rename(partial, file);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw new Problem(507, `Cannot write ${file}: ${systemMessageOf(error)}.`);
  }
}

/** Removes the partial files that killed `backup` commands have left in the folder of `file`. */
function removeAbandonedDownloads(file: string): void {
  for (const name of listFolder(dirname(file))) {
    const finalName = PARTIAL_BACKUP.exec(name)?.[1];
    if (finalName === undefined) continue;
    removePartial(join(dirname(file), name), { evenEmpty: finalName === basename(file) });
  }
}
