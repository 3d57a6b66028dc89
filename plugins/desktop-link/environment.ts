import { existsSync, readdirSync, statSync } from "node:fs";

/** The variables that tell a program which desktop to connect to. */
const DISPLAY_VARIABLES = ["DISPLAY", "WAYLAND_DISPLAY", "SWAYSOCK", "I3SOCK", "XAUTHORITY"];
/** Matches other variables that a login session has, and that a systemd user unit may lack. */
const SESSION_VARIABLE = /^(PATH|LANG|LC_\w+|XDG_\w+|DBUS_SESSION_BUS_ADDRESS|SSH_AUTH_SOCK)$/;
/** Matches sway's socket, such as `sway-ipc.1000.742.sock`, and captures its process id, 742. */
const SWAY_SOCKET = /^sway-ipc\.\d+\.(\d+)\.sock$/;

type Environment = Record<string, string>;

/**
 * Sets this process's environment variables to those of the user's running desktop.
 *
 * The helper cannot rely on inheriting them. As a systemd user unit, it starts before the desktop
 * and outlives it, and many desktops do not pass their variables to systemd.
 */
export function loadDesktopEnvironment(): void {
  if (Deno.build.os !== "linux") return;
  const found = findDesktopEnvironment();
  const variables = { ...found, SWAYSOCK: found.WAYLAND_DISPLAY && findSwaySocket(found) };
  for (const name of DISPLAY_VARIABLES) Deno.env.delete(name);
  for (const [name, value] of Object.entries(variables)) {
    if (value && (DISPLAY_VARIABLES.includes(name) || SESSION_VARIABLE.test(name))) {
      Deno.env.set(name, value);
    }
  }
}

/**
 * Returns this process's own environment if it names a running desktop. Otherwise returns the
 * environment of the user's oldest process in a running desktop, or an empty environment if there
 * is none.
 */
function findDesktopEnvironment(): Environment {
  const own = Deno.env.toObject();
  // A display with a host name, such as `localhost:10.0` from `ssh -X`, has no local socket that
  // could be checked.
  const isRemoteDisplay = /^[^:]+:/.test(own.DISPLAY ?? "");
  if (isRemoteDisplay || hasRunningDesktop(own)) return own;
  return readProcessEnvironments().find(hasRunningDesktop) ?? {};
}

/** Whether the socket of the Wayland or X11 display in `environment` exists. */
function hasRunningDesktop(environment: Environment): boolean {
  const { DISPLAY, WAYLAND_DISPLAY: wayland, XDG_RUNTIME_DIR } = environment;
  if (wayland) {
    return existsSync(wayland.startsWith("/") ? wayland : `${XDG_RUNTIME_DIR}/${wayland}`);
  }
  // A local display looks like `:0` or `:0.0`.
  const displayNumber = /^:(\d+)/.exec(DISPLAY ?? "")?.[1];
  return displayNumber !== undefined && existsSync(`/tmp/.X11-unix/X${displayNumber}`);
}

function findSwaySocket({ SWAYSOCK, XDG_RUNTIME_DIR: folder }: Environment): string | undefined {
  if (SWAYSOCK && existsSync(SWAYSOCK)) return SWAYSOCK;
  if (!folder || !existsSync(folder)) return undefined;
  for (const name of readdirSync(folder)) {
    const pid = SWAY_SOCKET.exec(name)?.[1];
    // A socket whose process no longer exists was left behind by a crash.
    if (pid && existsSync(`/proc/${pid}`)) return `${folder}/${name}`;
  }
}

/** Yields the environment of each of this user's processes, starting with the lowest process id. */
function* readProcessEnvironments(): Generator<Environment> {
  const pids = readdirSync("/proc").filter((name) => /^\d+$/.test(name)).map(Number);
  for (const pid of pids.sort((a, b) => a - b)) {
    try {
      if (statSync(`/proc/${pid}`).uid !== Deno.uid()) continue;
      const entries = Deno.readTextFileSync(`/proc/${pid}/environ`).split("\0");
      // Each entry is split at its first "=" only.
      yield Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s, 2)));
    } catch { /* The process has ended, or its environment may not be read. */ }
  }
}
