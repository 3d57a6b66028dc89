/** The units that are started. */
export const UNITS = ["blinkbus.service", "blinkbus-guard.socket", "blinkbus-leds.path"];

export const ALLOW = "/usr/local/libexec/blinkbus-allow";
export const PACKAGED_ALLOW = "/usr/lib/blinkbus/blinkbus-allow";

/** Where `blinkbus setup` puts each file, by its name in `packaging/`. */
export const FILES: ReadonlyMap<string, string> = new Map([
  ["blinkbus.sysusers", "/etc/sysusers.d/blinkbus.conf"],
  ["72-blinkbus.rules", "/etc/udev/rules.d/72-blinkbus.rules"],
  ["blinkbus-allow", ALLOW],
  ...[...UNITS, "blinkbus-guard@.service", "blinkbus-leds.service"]
    .map((unit) => [unit, `/etc/systemd/system/${unit}`] as const),
]);

/** Where the Debian package has the file that `blinkbus setup` would put at `path`. */
export function packagedPath(path: string): string {
  return path === ALLOW ? PACKAGED_ALLOW : path.replace("/etc/", "/usr/lib/");
}
