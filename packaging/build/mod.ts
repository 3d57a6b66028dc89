/**
 * The entry point of `deno task package`. It builds the Debian packages, the Windows zip file and
 * the npm tarball, or only the targets that are named, and prints the path of each.
 *
 * @module
 */

import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseFlags, usageError } from "../../cli/flags.ts";
import { Problem } from "../../core/util/problem.ts";
import { VERSION } from "../../core/version.ts";
import { type App, buildApp } from "./app.ts";
import { buildDeb } from "./deb.ts";
import { copy, read, REPO_ROOT, run, write } from "./tools.ts";

const TARGETS = ["amd64", "arm64", "windows", "npm"] as const;
const USAGE = `Usage: deno task package [${TARGETS.join("] [")}] [--output DIR]`;

async function buildWindowsZip(app: App, work: string, output: string): Promise<string> {
  const folder = join(work, "blinkbus");
  await app.installTo(folder, "windows");
  copy(REPO_ROOT, folder, "README.md", "docs");
  write(join(folder, "NOTICES.txt"), app.notices);
  write(
    join(folder, "blinkbus.cmd"),
    read(REPO_ROOT, "packaging/blinkbus.cmd").replace(/\r?\n/g, "\r\n"),
  );
  const zip = join(output, `blinkbus-${VERSION}-windows-x64.zip`);
  rmSync(zip, { force: true });
  await run(work, "zip", "-qrX", zip, "blinkbus");
  return zip;
}

async function buildNpmTarball(output: string): Promise<string> {
  await run(REPO_ROOT, Deno.execPath(), "task", "build:client");
  return join(output, await run(output, "npm", "pack", "--ignore-scripts", REPO_ROOT));
}

async function build(args: string[], work: string): Promise<void> {
  const { values, positionals } = parseFlags(args, {
    output: { type: "string", default: join(REPO_ROOT, "dist") },
    help: { type: "boolean" },
  });
  if (values.help) return console.log(USAGE);
  const unknown = positionals.find((name) => !TARGETS.some((target) => target === name));
  if (unknown !== undefined) throw usageError(`There is no target ${unknown}. ${USAGE}`);
  const output = resolve(values.output);
  Deno.mkdirSync(output, { recursive: true });
  // The Debian and Windows packages share the app, which is built when the first of them needs it.
  let app: App | undefined;
  const targets = TARGETS.filter((name) => !positionals[0] || positionals.includes(name));
  for (const target of targets) {
    const folder = Deno.makeTempDirSync({ dir: work });
    if (target === "npm") {
      console.log(await buildNpmTarball(output));
      continue;
    }
    app ??= await buildApp(work);
    if (target === "windows") console.log(await buildWindowsZip(app, folder, output));
    else console.log(await buildDeb(app, target, folder, output));
  }
}

const work = Deno.makeTempDirSync({ prefix: "blinkbus-package-" });
try {
  await build(Deno.args, work);
} catch (error) {
  if (!(error instanceof Problem)) throw error;
  console.error(error.message);
  Deno.exitCode = 1;
} finally {
  Deno.removeSync(work, { recursive: true });
}
