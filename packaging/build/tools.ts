import { cpSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, Problem } from "../../core/util/problem.ts";

/** The root folder of the repository. */
export const REPO_ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program in `cwd` and returns its output. If it fails, throws with its standard error. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  try {
    const { success, stdout, stderr } = await new Deno.Command(program, { args, cwd }).output();
    if (success) return new TextDecoder().decode(stdout).trim();
    throw new Error(new TextDecoder().decode(stderr).trim());
  } catch (error) {
    throw new Problem(500, `${program} ${args[0]} failed: ${messageOf(error)}`);
  }
}

/**
 * Copies everything in `from` that matches the glob `patterns` to the same relative path in `to`.
 */
export function copy(from: string, to: string, ...patterns: string[]): void {
  for (const path of globSync(patterns, { cwd: from })) {
    cpSync(join(from, path), join(to, path), { recursive: true });
  }
}

/** Writes a text file, and creates its parent folders if necessary. */
export function write(path: string, text: string, mode = 0o644): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeTextFileSync(path, text, { mode });
}

/** Joins `parts` into a path, and returns the text of that file. */
export function read(...parts: string[]): string {
  return Deno.readTextFileSync(join(...parts));
}
