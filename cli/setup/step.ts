/** The type of a setup step, and the tools that steps share. @module */

import { messageOf, Problem } from "../../core/util/problem.ts";
import type { Account } from "./accounts.ts";

/** One change that `blinkbus setup` announces and then makes. A step is safe to run twice. */
export interface SetupStep {
  /** The text that the user sees before agreeing to the change. */
  description: string;
  run(): void | Promise<void>;
}

/** The `PATH` in which systemd looks for programs. */
export const SYSTEM_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/**
 * Runs a program in a clean environment, as `user` or else as root, and returns its standard
 * output. If the program fails, throws a `Problem` that contains its standard error.
 */
export async function execute(
  [program, ...args]: string[],
  { user, input = "" }: { user?: Account; input?: string } = {},
): Promise<string> {
  const userVariables = user && { HOME: user.home, XDG_RUNTIME_DIR: `/run/user/${user.uid}` };
  try {
    const child = new Deno.Command(program, {
      args,
      uid: user?.uid,
      gid: user?.gid,
      cwd: "/",
      clearEnv: true,
      env: { PATH: SYSTEM_PATH, ...userVariables },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    // The program may exit without reading its input.
    await new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
    const { success, stdout, stderr } = await child.output();
    if (success) return new TextDecoder().decode(stdout);
    throw new Error(new TextDecoder().decode(stderr).trim());
  } catch (error) {
    throw new Problem(500, `${program} ${args[0]} failed: ${messageOf(error)}`);
  }
}

/** Returns the text of a file in the project's `packaging/` folder. */
export function readPackagingFile(name: string): string {
  return Deno.readTextFileSync(new URL(`../../packaging/${name}`, import.meta.url));
}
