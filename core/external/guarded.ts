import { posix, win32 } from "node:path";

/** What decides which paths are special. */
export interface System {
  os: typeof Deno.build.os;
  home: string;
  env: Partial<Record<string, string>>;
}

const UNIX = ["/bin", "/boot", "/dev", "/etc", "/lib", "/proc", "/run", "/sbin", "/sys", "/usr"];
const MACOS = ["/Applications", "/Library", "/System", "/opt/homebrew", "/var/db", "/var/root"];
const WINDOWS = ["Windows", "Program Files", "Program Files (x86)", "ProgramData"];
const WINDOWS_HOME = [
  "AppData",
  "NTUSER.DAT",
  "Documents/PowerShell",
  "Documents/WindowsPowerShell",
];
const VARIABLES =
  /^(DENO_DIR|XDG_(CACHE|CONFIG)_HOME|(LOCAL)?APPDATA|SYSTEMROOT|PROGRAM(DATA|FILES.*))$/i;

/** The places that hold the system, the user's keys, and what is run at login or by Deno. */
export function guardedPlaces({ os, home, env }: System): string[] {
  const named = Object.entries(env).flatMap(([name, path]) =>
    path && VARIABLES.test(name) ? path : []
  );
  if (os === "darwin") return [...named, ...UNIX, ...MACOS, posix.join(home, "Library")];
  if (os !== "windows") return [...named, ...UNIX];
  return [
    ...named,
    ...WINDOWS.map((name) => win32.join(win32.parse(home).root, name)),
    ...WINDOWS_HOME.map((name) => win32.join(home, name)),
  ];
}

/** Why a plugin may not have the absolute `path`, if it may not. */
export function objection(
  path: string,
  guarded: string[],
  { os, home }: System,
): string | undefined {
  const { join, sep } = os === "windows" ? win32 : posix;
  const fold = (path: string): string =>
    os === "windows" || os === "darwin" ? path.normalize().toUpperCase() : path;
  const contains = (folder: string, path: string): boolean =>
    fold(join(path, sep)).startsWith(fold(join(folder, sep)));

  // A share, a device path, a stream, and a last dot or space are other names for any file.
  if (os === "windows" && (!/^[a-z]:\\[^:]*$/i.test(path) || /[. ](\\|$)/.test(path))) {
    return "Windows may take it for another path. Write it plainly, as in C:\\notes";
  }
  const hit = guarded.find((other) => contains(path, other) || contains(other, path));
  if (hit) return `it would expose ${hit}. Name a folder of the plugin's own`;
  if (contains(path, home) || fold(path).startsWith(`${fold(join(home, sep))}.`)) {
    return "the hidden files of a home directory hold keys. Name another folder";
  }
}
