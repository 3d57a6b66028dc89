/** Where `blinkbus setup` and the Debian package install the system service's files. @module */

/** The systemd units that `blinkbus setup` starts and stops. These activate the other units. */
export const MAIN_UNITS = ["blinkbus.service", "blinkbus-guard.socket", "blinkbus-leds.path"];
const ALL_UNITS = [...MAIN_UNITS, "blinkbus-guard@.service", "blinkbus-leds.service"];

/** Where `blinkbus setup` installs the script that gives the service access to devices. */
export const ALLOW_SCRIPT = "/usr/local/libexec/blinkbus-allow";
/** Where the Debian package installs the same script. */
export const DEBIAN_ALLOW_SCRIPT = "/usr/lib/blinkbus/blinkbus-allow";

/** Maps the name of each file in `packaging/` to the path where `blinkbus setup` installs it. */
export const INSTALL_PATHS: ReadonlyMap<string, string> = new Map([
  ["blinkbus.sysusers", "/etc/sysusers.d/blinkbus.conf"],
  ["72-blinkbus.rules", "/etc/udev/rules.d/72-blinkbus.rules"],
  ["blinkbus-allow", ALLOW_SCRIPT],
  ...ALL_UNITS.map((unit) => [unit, `/etc/systemd/system/${unit}`] as const),
]);

/** Converts one of the {@linkcode INSTALL_PATHS} to the same file's path in the Debian package. */
export function toDebianPath(path: string): string {
  return path === ALLOW_SCRIPT ? DEBIAN_ALLOW_SCRIPT : path.replace("/etc/", "/usr/lib/");
}
