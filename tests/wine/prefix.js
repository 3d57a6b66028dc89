import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cached, run } from "../support/cached.js";
import { which } from "../support/needs.js";

const DENO = `@deno/win32-x64@${Deno.version.deno}`;
const SHIM = fileURLToPath(new URL("shim.c", import.meta.url));

export const COMPILER = "x86_64-w64-mingw32-gcc";
/** Debian's `wine` is a script that complains of the missing 32-bit half at every start. */
export const WINE = existsSync("/usr/lib/wine/wine64") ? "/usr/lib/wine/wine64" : which("wine");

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
  return cached([DENO, await run(WINE, ["--version"]), await Deno.readTextFile(SHIM)], buildPrefix);
}

async function buildPrefix(work, prefix) {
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
