import { existsSync, readdirSync, statSync } from "node:fs";

/** What tells a program which desktop it is in. */
const DISPLAY_VARIABLES = ["DISPLAY", "WAYLAND_DISPLAY", "SWAYSOCK", "I3SOCK", "XAUTHORITY"];
/** What else a login gives its programs, and a user unit may lack. */
const LOGIN_VARIABLES = /^(PATH|LANG|LC_\w+|XDG_\w+|DBUS_SESSION_BUS_ADDRESS|SSH_AUTH_SOCK)$/;

type Environment = Record<string, string>;

/**
 * Puts the variables of this user's desktop into the environment, unless they are there. A user
 * unit starts before the desktop and outlives it, and many desktops tell systemd nothing, so they
 * are taken from the oldest of the user's programs that is in one.
 */
export function locateDesktop(): void {
  if (Deno.build.os !== "linux") return;
  const own = Deno.env.toObject();
  const isForwarded = /^[^:]+:/.test(own.DISPLAY ?? "");
  const found = isForwarded || isInDesktop(own) ? own : environments().find(isInDesktop) ?? {};
  const wanted = { ...found, SWAYSOCK: found.WAYLAND_DISPLAY && swaySocket(found) };
  for (const name of DISPLAY_VARIABLES) Deno.env.delete(name);
  for (const [name, value] of Object.entries(wanted)) {
    if (value && (DISPLAY_VARIABLES.includes(name) || LOGIN_VARIABLES.test(name))) {
      Deno.env.set(name, value);
    }
  }
}

function isInDesktop({ DISPLAY, WAYLAND_DISPLAY: wayland, XDG_RUNTIME_DIR }: Environment): boolean {
  if (wayland) {
    return existsSync(wayland.startsWith("/") ? wayland : `${XDG_RUNTIME_DIR}/${wayland}`);
  }
  const number = /^:(\d+)/.exec(DISPLAY ?? "")?.[1];
  return number !== undefined && existsSync(`/tmp/.X11-unix/X${number}`);
}

/** A socket's name holds sway's process id, which shows those that a crash has left behind. */
function swaySocket({ SWAYSOCK, XDG_RUNTIME_DIR: folder }: Environment): string | undefined {
  if (SWAYSOCK && existsSync(SWAYSOCK)) return SWAYSOCK;
  const name = (existsSync(folder ?? "") ? readdirSync(folder) : [])
    .find((name) => existsSync(`/proc/${/^sway-ipc\.\d+\.(\d+)\.sock$/.exec(name)?.[1]}`));
  return name && `${folder}/${name}`;
}

function* environments(): Generator<Environment> {
  for (const pid of readdirSync("/proc").map(Number).filter(Boolean).sort((a, b) => a - b)) {
    try {
      if (statSync(`/proc/${pid}`).uid !== Deno.uid()) continue;
      const entries = Deno.readTextFileSync(`/proc/${pid}/environ`).split("\0");
      yield Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s, 2)));
    } catch { /* It has ended, or hides its environment. */ }
  }
}
