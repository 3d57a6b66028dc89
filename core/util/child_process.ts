/** Ignores the signals that a terminal sends to a whole process group. */
const WATCH = 'trap "" HUP INT QUIT TERM; read -r dismissed || kill -KILL "$0"';

/**
 * Makes sure that `child` does not outlive this process, and resolves once it has exited.
 *
 * A child in an endless loop never notices that its standard input has closed. So a small shell
 * waits on a second pipe from this process, and kills the child if that pipe closes first.
 * Windows has no such shell, so there this only waits for the exit.
 *
 * Set `detached` to false if `child` is in this process's group, which makes the shell start faster.
 */
export function killWhenParentExits(
  child: Deno.ChildProcess,
  { detached = true } = {},
): Promise<Deno.CommandStatus> {
  if (Deno.build.os === "windows") return child.status;
  let watcher: Deno.ChildProcess;
  try {
    watcher = new Deno.Command("/bin/sh", {
      args: ["-c", WATCH, String(child.pid)],
      clearEnv: true,
      stdin: "piped",
      stdout: "null",
      stderr: "null",
      detached,
    }).spawn();
  } catch (error) {
    child.kill("SIGKILL");
    throw error;
  }
  return child.status.finally(async () => {
    await new Blob(["\n"]).stream().pipeTo(watcher.stdin).catch(() => {});
    await watcher.status;
  });
}
