/** Decides which paths are too sensitive for any plugin, even with the user's approval. @module */

import { posix, win32 } from "node:path";

/** The facts about a machine that determine its protected paths. */
export interface SystemInfo {
  os: typeof Deno.build.os;
  home: string;
  env: Partial<Record<string, string>>;
}

/** Why a plugin may not have a path or a host, and what to request instead. */
export interface Denial {
  /** A clause that can follow "because". */
  reason: string;
  fix: string;
}

const UNIX_PATHS = [
  "/bin",
  "/boot",
  "/dev",
  "/etc",
  "/lib",
  "/proc",
  "/run",
  "/sbin",
  "/sys",
  "/usr",
];
const MACOS_PATHS = [
  "/Applications",
  "/Library",
  "/System",
  "/opt/homebrew",
  "/var/db",
  "/var/root",
];
const WINDOWS_DRIVE_ENTRIES = ["Windows", "Program Files", "Program Files (x86)", "ProgramData"];
const WINDOWS_HOME_ENTRIES = [
  "AppData",
  "NTUSER.DAT",
  "Documents/PowerShell",
  "Documents/WindowsPowerShell",
];
/** The environment variables whose values are protected paths. */
const PATH_VARIABLES =
  /^(DENO_DIR|XDG_(CACHE|CONFIG)_HOME|(LOCAL)?APPDATA|SYSTEMROOT|PROGRAM(DATA|FILES.*))$/i;

/**
 * Returns the paths that hold the system, the user's credentials, and any code that runs at login
 * or that Deno loads.
 */
export function protectedSystemPaths({ os, home, env }: SystemInfo): string[] {
  const fromEnv = Object.entries(env).flatMap(([name, path]) =>
    path && PATH_VARIABLES.test(name) ? path : []
  );
  if (os === "darwin") {
    return [...fromEnv, ...UNIX_PATHS, ...MACOS_PATHS, posix.join(home, "Library")];
  }
  if (os !== "windows") return [...fromEnv, ...UNIX_PATHS];
  return [
    ...fromEnv,
    ...WINDOWS_DRIVE_ENTRIES.map((name) => win32.join(win32.parse(home).root, name)),
    ...WINDOWS_HOME_ENTRIES.map((name) => win32.join(home, name)),
  ];
}

/** Returns why a plugin may not access the absolute `path`, or undefined if it may. */
export function pathDenial(
  path: string,
  protectedPaths: string[],
  { os, home }: SystemInfo,
): Denial | undefined {
  const { join, sep } = os === "windows" ? win32 : posix;
  const ignoresCase = os === "windows" || os === "darwin";
  /** Makes a path comparable. The final separator prevents `/etc` from matching `/etc-old`. */
  const toPrefix = (path: string): string => {
    const prefix = join(path, sep);
    return ignoresCase ? prefix.normalize().toUpperCase() : prefix;
  };
  const contains = (folder: string, path: string): boolean =>
    toPrefix(path).startsWith(toPrefix(folder));

  if (os === "windows" && mayBeWindowsAlias(path)) {
    return {
      reason: "Windows may treat it as another path",
      fix: "Write a plain path, such as C:\\notes.",
    };
  }
  const exposed = protectedPaths.find((other) => contains(path, other) || contains(other, path));
  if (exposed) {
    return { reason: `it would expose ${exposed}`, fix: "Name a folder of the plugin's own." };
  }
  // For example, `~/.ssh` and everything inside it.
  const isHiddenInHome = toPrefix(path).startsWith(`${toPrefix(home)}.`);
  if (contains(path, home) || isHiddenInHome) {
    return {
      reason: "the hidden files in a home directory hold credentials",
      fix: "Name another folder.",
    };
  }
}

/**
 * On Windows, any file can also be reached through a network share, a device path, an alternate
 * data stream (`name:stream`), or a name with a trailing dot or space.
 */
function mayBeWindowsAlias(path: string): boolean {
  const isPlainDrivePath = /^[a-z]:\\[^:]*$/i.test(path);
  const hasTrailingDotOrSpace = /[. ](\\|$)/.test(path);
  return !isPlainDrivePath || hasTrailingDotOrSpace;
}
