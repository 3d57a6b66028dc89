import { fileURLToPath } from "node:url";
import { killWhenParentExits } from "../util/child_process.ts";

/** The largest JavaScript heap of a plugin's process. */
export const MAX_HEAP_MIB = 128;

const PASSED_VARIABLES = ["TZ", "LANG", "LC_ALL", "DENO_CERT", "DENO_TLS_CA_STORE", "SYSTEMROOT"];
const POSIX = Deno.build.os !== "windows";

/** Starts a process that may do what `flags` allow, and that cannot outlive this one. */
export function spawnSandbox(flags: readonly string[]): {
  process: Deno.ChildProcess;
  /** Resolves once the process has exited. */
  gone: Promise<Deno.CommandStatus>;
} {
  // Naming the files that this process uses leaves the child no need of npm or the network.
  const imports = {
    "blinkbus": import.meta.resolve("./guest/mod.ts"),
    "zod": import.meta.resolve("zod"),
    "fastest-levenshtein": new URL("esm/mod.js", import.meta.resolve("fastest-levenshtein")).href,
  };
  const passed = PASSED_VARIABLES.map((name) => [name, Deno.env.get(name)]);
  const process = new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "--quiet", "--no-prompt", "--no-config", "--no-lock", "--no-npm", "--no-remote"],
      "--node-modules-dir=none",
      `--import-map=data:application/json,${encodeURIComponent(JSON.stringify({ imports }))}`,
      `--v8-flags=--max-old-space-size=${MAX_HEAP_MIB}`,
      ...flags,
      fileURLToPath(import.meta.resolve("./guest/main.ts")),
    ],
    cwd: "/",
    clearEnv: true,
    env: {
      ...Object.fromEntries(passed.filter(([, value]) => value)),
      // `localStorage` and `caches` need no permission, so their folders are a file.
      ...Object.fromEntries(["DENO_DIR", "TMPDIR", "TMP"].map((name) => [name, Deno.execPath()])),
      DENO_NO_PACKAGE_JSON: "1",
      DENO_NO_UPDATE_CHECK: "1",
      NO_COLOR: "1",
    },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    // Ctrl-C must reach the service alone, which then stops its plugins in order.
    detached: POSIX,
  }).spawn();
  return { process, gone: killWhenParentExits(process) };
}

/** The memory that a process holds, in MiB, where the system tells it; otherwise 0. */
export function memoryOf(pid: number): number {
  try {
    return Number(/VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))![1]) / 1024;
  } catch {
    return 0;
  }
}
