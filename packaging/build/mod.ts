/** `deno task package`. @module */

import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseFlags, usageError } from "../../cli/flags.ts";
import { Problem } from "../../core/util/problem.ts";
import { VERSION } from "../../core/version.ts";
import { type App, buildApp } from "./app.ts";
import { buildDeb } from "./deb.ts";
import { copy, read, run, SOURCE, write } from "./tools.ts";

const TARGETS = ["amd64", "arm64", "windows", "npm"] as const;
const USAGE = `Usage: deno task package [${TARGETS.join("] [")}] [--output DIR]`;

async function buildZip(app: App, work: string, output: string): Promise<string> {
  const folder = join(work, "blinkbus");
  await app.installTo(folder, "windows");
  copy(SOURCE, folder, "README.md", "docs");
  write(join(folder, "NOTICES.txt"), app.notices);
  write(
    join(folder, "blinkbus.cmd"),
    read(SOURCE, "packaging/blinkbus.cmd").replace(/\r?\n/g, "\r\n"),
  );
  const zip = join(output, `blinkbus-${VERSION}-windows-x64.zip`);
  rmSync(zip, { force: true });
  await run(work, "zip", "-qrX", zip, "blinkbus");
  return zip;
}

async function buildTarball(output: string): Promise<string> {
  await run(SOURCE, Deno.execPath(), "task", "build:client");
  return join(output, await run(output, "npm", "pack", "--ignore-scripts", SOURCE));
}

async function build(args: string[], work: string): Promise<void> {
  const { values, positionals } = parseFlags(args, {
    output: { type: "string", default: join(SOURCE, "dist") },
    help: { type: "boolean" },
  });
  if (values.help) return console.log(USAGE);
  const unknown = positionals.find((name) => !TARGETS.some((target) => target === name));
  if (unknown !== undefined) throw usageError(`There is no target ${unknown}. ${USAGE}`);
  const output = resolve(values.output);
  Deno.mkdirSync(output, { recursive: true });
  let app: App | undefined;
  for (const target of TARGETS.filter((name) => !positionals[0] || positionals.includes(name))) {
    const folder = Deno.makeTempDirSync({ dir: work });
    if (target === "npm") console.log(await buildTarball(output));
    else if (target === "windows") {
      console.log(await buildZip(app ??= await buildApp(work), folder, output));
    } else console.log(await buildDeb(app ??= await buildApp(work), target, folder, output));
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
