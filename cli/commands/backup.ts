import { existsSync, rmSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { resolveDataDir } from "../data_dir.ts";
import { parseFlags, usage } from "../flags.ts";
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
  if (!file || file === "-" || extra.length > 0) throw usage("backup takes one file. See --help.");
  if (existsSync(file) && !Deno.statSync(file).isFile) throw usage(`${file} is not a file.`);
  if (existsSync(file) && !values.force) {
    throw new Problem(409, `${file} exists. Name another file, or replace it with --force.`);
  }
  const inDataDir = dirname(resolve(file)) === resolveDataDir(values["data-dir"]);
  if (inDataDir && /^(token|lock|service\.json|blinkbus\.db.*)$/.test(basename(file))) {
    throw usage(`${file} is the service's own. Name another file.`);
  }
  const response = await new Remote(values).send("/api/backup", {});
  // A backup that fails half way must not cost the one before it.
  const partial = `${file}.${Deno.pid}.partial`;
  try {
    using output = await Deno.open(partial, { write: true, createNew: true, mode: 0o600 });
    await response.body!.pipeTo(output.writable, { preventClose: true, preventAbort: true });
    await output.sync();
    await Deno.rename(partial, file);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw new Problem(
      507,
      `Cannot write ${file}: ${messageOf(error).replace(/ \(os error.*/, "")}.`,
    );
  }
  print(`Wrote ${file}. It holds your secrets, so keep it to yourself.`);
  return 0;
}
