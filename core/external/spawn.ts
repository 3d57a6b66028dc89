import { fileURLToPath } from "node:url";
import { killWhenParentExits } from "../util/child_process.ts";

/** The maximum size of the JavaScript heap of a plugin's process. */
export const MAX_HEAP_MIB = 128;

const INHERITED_VARIABLES = [
  "TZ",
  "LANG",
  "LC_ALL",
  "DENO_CERT",
  "DENO_TLS_CA_STORE",
  "SYSTEMROOT",
];

/**
 * Starts a Deno process that has only the permissions in `flags` and cannot outlive the service.
 */
export function spawnSandbox(flags: readonly string[]): {
  process: Deno.ChildProcess;
  exited: Promise<Deno.CommandStatus>;
} {
  // These are the files that the service itself uses, so the sandbox needs no npm or network
  // access.
  const imports = {
    "blinkbus": import.meta.resolve("./guest/mod.ts"),
    "zod": import.meta.resolve("zod"),
    "fastest-levenshtein": new URL("esm/mod.js", import.meta.resolve("fastest-levenshtein")).href,
  };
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
    env: sandboxEnvironment(),
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    // Ctrl-C must reach only the service, which then stops its plugins in order.
    detached: Deno.build.os !== "windows",
  }).spawn();
  return { process, exited: killWhenParentExits(process) };
}

function sandboxEnvironment(): Record<string, string> {
  const inherited = INHERITED_VARIABLES.map((name) => [name, Deno.env.get(name)]);
  // `localStorage` and `caches` write to disk without needing a permission. To prevent that, the
  // variables that name their directories are set to a regular file.
  const notADirectory = Deno.execPath();
  return {
    ...Object.fromEntries(inherited.filter(([, value]) => value)),
    DENO_DIR: notADirectory,
    TMPDIR: notADirectory,
    TMP: notADirectory,
    DENO_NO_PACKAGE_JSON: "1",
    DENO_NO_UPDATE_CHECK: "1",
    NO_COLOR: "1",
  };
}

/** Returns the resident memory of a process, or 0 on a system that has no `/proc`. */
export function residentMemoryMiB(pid: number): number {
  try {
    const status = Deno.readTextFileSync(`/proc/${pid}/status`);
    // The line looks like `VmRSS:    51200 kB`.
    const [, kibibytes] = /VmRSS:\s*(\d+)/.exec(status)!;
    return Number(kibibytes) / 1024;
  } catch {
    return 0;
  }
}
