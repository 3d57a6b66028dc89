import { messageOf, Problem } from "../../core/util/problem.ts";
import type { Account } from "./accounts.ts";

/** One change that `blinkbus setup` announces, and then makes. Making it twice does no harm. */
export interface Step {
  says: string;
  run(): void | Promise<void>;
}

/** Where systemd looks for programs. */
export const SYSTEM_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/** Runs a program, as root or `as` a user, and gives its output. Throws what it complained of. */
export async function execute(
  [program, ...args]: string[],
  { as, input = "" }: { as?: Account; input?: string } = {},
): Promise<string> {
  const session = as && { HOME: as.home, XDG_RUNTIME_DIR: `/run/user/${as.uid}` };
  try {
    const child = new Deno.Command(program, {
      args,
      uid: as?.uid,
      gid: as?.gid,
      cwd: "/",
      clearEnv: true,
      env: { PATH: SYSTEM_PATH, ...session },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    await new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
    const { success, stdout, stderr } = await child.output();
    if (success) return new TextDecoder().decode(stdout);
    throw new Error(new TextDecoder().decode(stderr).trim());
  } catch (error) {
    throw new Problem(500, `${program} ${args[0]} failed: ${messageOf(error)}`);
  }
}

/** The text of one of the files in `packaging/`. */
export function packaged(name: string): string {
  return Deno.readTextFileSync(new URL(`../../packaging/${name}`, import.meta.url));
}
