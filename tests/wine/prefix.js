import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { which } from "../support/needs.js";

const DENO = `@deno/win32-x64@${Deno.version.deno}`;
const SHIM = fileURLToPath(new URL("shim.c", import.meta.url));

export const COMPILER = "x86_64-w64-mingw32-gcc";
/** Debian's `wine` is a script that complains of the missing 32-bit half at every start. */
export const WINE = existsSync("/usr/lib/wine/wine64") ? "/usr/lib/wine/wine64" : which("wine");

/** Runs a program on the host and gives its output, or throws what it complained of. */
export async function run(program, args, options) {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, ...options })
    .output();
  const text = new TextDecoder();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed: ${text.decode(stderr)}`);
  return text.decode(stdout);
}

/** Wine's whole environment. Without the overrides it downloads things, and a crash hangs. */
export function wineEnv(prefix) {
  return {
    PATH: Deno.env.get("PATH"),
    HOME: prefix,
    USER: "user",
    LANG: "C.UTF-8",
    WINEPREFIX: prefix,
    WINEDEBUG: "-all",
    WINEDLLOVERRIDES: "mscoree,mshtml=;winedbg.exe,winemenubuilder.exe=d",
  };
}

/** A Wine prefix that says it is Windows 10 and holds `C:\deno\deno.exe`, made on first use. */
export async function fetchPrefix() {
  const parent = Deno.env.get("XDG_CACHE_HOME") || join(Deno.env.get("HOME"), ".cache");
  const recipe = [DENO, await run(WINE, ["--version"]), await Deno.readTextFile(SHIM)].join();
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(recipe));
  const folder = join(parent, "blinkbus-wine", new Uint8Array(digest, 0, 6).toHex());
  await Deno.mkdir(join(folder, ".."), { recursive: true });
  using lock = await Deno.open(`${folder}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (existsSync(folder)) return folder;

  const work = await Deno.makeTempDir({ dir: join(folder, "..") });
  try {
    await buildPrefix(work, join(work, "kept"));
    await Deno.rename(join(work, "kept"), folder);
  } finally {
    await Deno.remove(work, { recursive: true });
  }
  return folder;
}

async function buildPrefix(work, prefix) {
  await Deno.mkdir(prefix);
  const options = { clearEnv: true, env: wineEnv(prefix) };
  await run(WINE, ["wineboot", "-i"], options);
  await run(WINE, ["winecfg", "-v", "win10"], options);
  await run("wineserver", ["-w"], options);
  // Wine links the user's folders to the host's.
  await run("find", ["drive_c/users", "-type", "l", "-delete"], { cwd: prefix });

  const dll = join(prefix, "drive_c/windows/system32/bcryptprimitives.dll");
  await run(COMPILER, ["-shared", "-o", dll, SHIM, "-ladvapi32"]);
  const tarball = (await run("npm", ["pack", "--silent", DENO], { cwd: work })).trim();
  await run("tar", ["xzf", tarball], { cwd: work });
  await Deno.rename(join(work, "package"), join(prefix, "drive_c/deno"));
}
