/**
 * Windows programs under Wine, each session with a drive C: and a screen of its own.
 *
 *     wineTest("it runs", async () => {
 *       await using wine = await startWine();
 *       Deno.writeTextFileSync(wine.hostPath("C:\\hello.cmd"), "@echo hello");
 *       const { code, stdout } = await wine.run(["cmd", "/c", "C:\\hello.cmd"]);
 *       const { call } = await wine.service(); // or { program: ["cmd", "/c", "C:\\blinkbus.cmd"] }
 *       await call("GET", "/api/devices");
 *     });
 *
 * The host's files are on Z: (`windowsPath`). Whatever still runs ends with the session.
 */
import { join } from "node:path";
import { testsNeeding, which } from "../support/needs.js";
import { ROOT } from "../support/process.js";
import { client, TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";
import { run } from "../support/cached.js";
import { COMPILER, fetchPrefix, WINE, wineEnv } from "./prefix.js";

export const wineTest = testsNeeding(
  "Wine",
  WINE && ["Xvfb", "xdotool", COMPILER].every((name) => which(name)),
  "apt-get install wine wine64 xvfb xdotool gcc-mingw-w64-x86-64-win32",
);

/** What Windows programs call a path of the host. */
export const windowsPath = (path) => `Z:${path.replaceAll("/", "\\")}`;

export const DENO_EXE = "C:\\deno\\deno.exe";
export const PROFILE = "C:\\users\\user";
/** `deno run` with this checkout's imports. */
export const DENO_RUN = [
  ...[DENO_EXE, "run", "-A", "--cached-only"],
  ...["--config", windowsPath(`${ROOT}deno.json`)],
];
/** The command `blinkbus`, from this checkout. */
export const BLINKBUS = [...DENO_RUN, windowsPath(`${ROOT}mod.ts`)];

/**
 * Starts a session, with a keyboard of X's `layout`. With `npmCache: false`, Deno finds no packages
 * but those that a test brings.
 */
export async function startWine({ npmCache = true, layout } = {}) {
  await using held = new AsyncDisposableStack();
  const template = await fetchPrefix();
  const prefix = await Deno.makeTempDir({ dir: join(template, ".."), prefix: "session-" });
  held.defer(() => Deno.remove(prefix, { recursive: true }));
  // Links make the copy quick. The registry is all that Wine writes to in place.
  await run("cp", ["-al", `${template}/.`, prefix]);
  await run("sh", ["-c", `cp --remove-destination "$0"/*.reg .`, template], { cwd: prefix });
  const hostPath = (path) => join(prefix, "drive_c", path.slice(2).replaceAll("\\", "/"));
  if (npmCache) await linkNpmCache(hostPath(`${PROFILE}\\AppData\\Local\\deno`));

  const screen = watch("Xvfb", { args: ["-displayfd", "1", "-nolisten", "tcp", "-noreset"] });
  held.defer(() => screen.stop("SIGTERM"));
  const [, display] = await until(() => /^(\d+)\n/.exec(screen.stdout()));
  const base = { ...wineEnv(prefix), DISPLAY: `:${display}`, NO_COLOR: "1" };
  const host = { clearEnv: true, env: { ...base, DENO_NO_UPDATE_CHECK: "1" } };
  if (layout) await run("setxkbmap", [layout], host);
  const server = watch("wineserver", { args: ["--foreground", "--persistent"], ...host });
  const programs = [server];
  held.defer(async () => {
    await run("wineserver", ["--kill"], host);
    await Promise.all(programs.map(({ ended }) => ended));
  });
  // Wine's own services would keep the pipes of the first program open.
  await run("sh", ["-c", `"$0" wineboot >/dev/null 2>&1`, WINE], host);

  /** Starts `[program, ...args]`. `cwd` is a path on C:. */
  function spawn(args, { env, cwd = "C:\\" } = {}) {
    const options = { ...host, args, cwd: hostPath(cwd), env: { ...host.env, ...env } };
    programs.push(watch(WINE, options));
    return programs.at(-1);
  }
  const session = held.move();
  return {
    hostPath,
    spawn,
    /** Runs `[program, ...args]` to its end, and gives `{code, stdout, stderr}`. */
    run: (args, options) => spawn(args, options).ended,
    /** Runs a program of the host, such as `xdotool`, on this session's screen. */
    onScreen: (program, ...args) => run(program, args, host),
    /** Starts the service on a free port, with the data directory in its usual place. */
    async service({ program = BLINKBUS, args = [], env, token = TOKEN, ...options } = {}) {
      const child = spawn([...program, "start", "--port", "0", ...args], {
        env: { ...token && { BLINKBUS_TOKEN: token }, ...env },
        ...options,
      });
      const url = new URL((await child.prints(/Dashboard +(\S+).*Devices .*\n/s))[1]);
      const call = client(fetch, url.origin, url.searchParams.get("token"));
      return { ...child, url: url.origin, call };
    },
    [Symbol.asyncDispose]: () => session.disposeAsync(),
  };
}

async function linkNpmCache(denoDir) {
  const { npmCache } = JSON.parse(await run(Deno.execPath(), ["info", "--json"]));
  await Deno.mkdir(denoDir, { recursive: true });
  await Deno.symlink(npmCache, join(denoDir, "npm"));
}

/** Starts a program of the host. Its output goes to pipes, the only kind that deno.exe can use. */
function watch(program, options) {
  const child = new Deno.Command(program, {
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  const text = { stdout: "", stderr: "" };
  let exited = false;
  const ended = Promise.all(["stdout", "stderr"].map(async (name) => {
    for await (const part of child[name].pipeThrough(new TextDecoderStream())) text[name] += part;
  })).then(async () => ({ code: (await child.status).code, ...text })).finally(() => exited = true);
  return {
    pid: child.pid,
    ended,
    stdout: () => text.stdout,
    output: () => text.stdout + text.stderr,
    /** The match, once standard output has one. */
    async prints(pattern) {
      await until(() => exited || pattern.test(text.stdout), { timeoutMs: 90_000 }).catch(() => {});
      if (pattern.test(text.stdout)) return pattern.exec(text.stdout);
      throw new Error(`Expected ${pattern} in:\n${text.stdout}${text.stderr}`);
    },
    /** Wine turns SIGINT into Ctrl+C. */
    stop(signal = "SIGINT") {
      if (!exited) child.kill(signal);
      return ended;
    },
  };
}
