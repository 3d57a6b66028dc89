import { cpSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, Problem } from "../../core/util/problem.ts";

/** The checkout. */
export const SOURCE = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program in `cwd`, and gives its output. Throws what it complained of. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  try {
    const { success, stdout, stderr } = await new Deno.Command(program, { args, cwd }).output();
    if (success) return new TextDecoder().decode(stdout).trim();
    throw new Error(new TextDecoder().decode(stderr).trim());
  } catch (error) {
    throw new Problem(500, `${program} ${args[0]} failed: ${messageOf(error)}`);
  }
}

/** Copies what matches `patterns` in the folder `from` to the same place in `to`. */
export function copy(from: string, to: string, ...patterns: string[]): void {
  for (const path of globSync(patterns, { cwd: from })) {
    cpSync(join(from, path), join(to, path), { recursive: true });
  }
}

/** Writes a file, and the folders above it. */
export function write(path: string, text: string, mode = 0o644): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeTextFileSync(path, text, { mode });
}

/** The text of the file at the joined `parts`. */
export function read(...parts: string[]): string {
  return Deno.readTextFileSync(join(...parts));
}
