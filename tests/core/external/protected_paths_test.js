import assert from "node:assert/strict";
import { pathDenial, protectedSystemPaths } from "../../../core/external/protected_paths.ts";

function assertProtects(system, refused, allowed) {
  const isRefused = (path) => pathDenial(path, protectedSystemPaths(system), system) !== undefined;
  assert.deepEqual([...refused, ...allowed].filter(isRefused), refused);
}

Deno.test("on Windows a plugin gets no start-up folder or code cache, by any name", () => {
  const home = "C:\\Users\\Ann";
  assertProtects({ os: "windows", home, env: { LocalAppData: "D:\\Local", TEMP: "D:\\t" } }, [
    `${home}\\AppData\\Roaming\\Microsoft\\Windows\\Start Menu\\Programs\\Startup`,
    "c:\\users\\ann\\appdata\\local\\deno",
    "D:\\local\\deno",
    "C:\\ProgramData\\Microsoft",
    "c:\\WINDOWS\\System32",
    "C:\\Windows.\\System32",
    "C:\\Windows \\System32",
    "C:\\Windows::$INDEX_ALLOCATION",
    "\\\\?\\C:\\Windows",
    "\\\\localhost\\c$\\Windows",
    "c:\\users\\ann\\.ssh",
    "c:\\users",
    "C:\\",
  ], [`${home}\\Documents\\notes`, "c:\\x", "D:\\t", "C:\\Windows-old"]);
});

Deno.test("on macOS a plugin gets no launch agent or keychain", () => {
  assertProtects({ os: "darwin", home: "/Users/ann", env: {} }, [
    "/Users/ann/Library/LaunchAgents",
    "/users/ann/library/keychains",
    "/Library/LaunchDaemons",
    "/Users/ANN/.ssh",
  ], ["/Users/ann/Documents"]);
});

Deno.test("on Linux, case tells paths apart", () => {
  assertProtects({ os: "linux", home: "/home/ann", env: { DENO_DIR: "/srv/deno" } }, [
    "/srv/deno/gen",
    "/etc",
  ], ["/srv/Deno", "/home/ann/Library", "/srv/a:b."]);
});
