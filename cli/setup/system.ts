/** The steps of `blinkbus setup` that affect the whole machine. @module */

import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { listFolder } from "../../core/util/files.ts";
import { Problem } from "../../core/util/problem.ts";
import { printError } from "../print.ts";
import { findAccount, SERVICE_USER } from "./accounts.ts";
import { removeGroupEntry } from "./acl.ts";
import { ALLOW_SCRIPT, DEBIAN_ALLOW_SCRIPT, INSTALL_PATHS, MAIN_UNITS } from "./files.ts";
import { execute, readPackagingFile, type SetupStep, SYSTEM_PATH } from "./step.ts";

export const SYSTEM_DATA_DIR = "/var/lib/blinkbus";
const SYSTEM_CACHE_DIR = "/var/cache/blinkbus";

/**
 * Whether the Debian package is installed. It provides the systemd units and the udev rule itself.
 */
export const HAS_DEBIAN_PACKAGE: boolean = existsSync(DEBIAN_ALLOW_SCRIPT);

/** The user id and the group id of root. */
const ROOT_ID = 0;
const GROUP_WRITE = 0o020;

/** Returns the steps that install or upgrade the service. Throws if systemd could not start it. */
export function systemInstallSteps(): SetupStep[] {
  requireLauncher();
  // Files in /etc from an earlier setup would override those of the Debian package.
  const fileSteps = HAS_DEBIAN_PACKAGE ? removeFilesSteps() : [writeFilesStep()];
  return [...fileSteps, {
    description: `Add the user ${SERVICE_USER}, and let it use input devices, uinput, USB status ` +
      "lights, QMK's raw interface and the LEDs that you pick. No other program loses access.",
    async run(): Promise<void> {
      await execute(["systemd-sysusers", "blinkbus.conf"]);
      returnDevicesToRoot();
      await applyUdevRules();
    },
  }, {
    description: `Start the service, now and at each boot, with its data in ${SYSTEM_DATA_DIR}.`,
    async run(): Promise<void> {
      await execute(["systemctl", "reenable", "blinkbus.service"]);
      await execute(["systemctl", "restart", ...MAIN_UNITS]);
    },
  }];
}

/** Returns the steps that remove the service but keep its data. */
export function systemUninstallSteps(): SetupStep[] {
  return [
    { description: "Stop the service.", run: disableUnits },
    ...removeFilesSteps(SYSTEM_CACHE_DIR),
    {
      description: `Restore the devices' permissions, and remove the user ${SERVICE_USER}.`,
      run: removeServiceUser,
    },
  ];
}

async function disableUnits(): Promise<void> {
  for (const unit of MAIN_UNITS) {
    const isInstalled = HAS_DEBIAN_PACKAGE || existsSync(INSTALL_PATHS.get(unit)!);
    if (isInstalled) await execute(["systemctl", "disable", "--now", unit]);
  }
}

async function removeServiceUser(): Promise<void> {
  await execute(["udevadm", "control", "--reload"]);
  await execute(["udevadm", "settle"]).catch(() => {});
  const serviceUser = findAccount(SERVICE_USER);
  if (!serviceUser) return;
  returnDevicesToRoot();
  forEachDeviceFile((path, { gid, mode }) => {
    removeGroupEntry(path, serviceUser.gid);
    if (gid !== serviceUser.gid) return;
    Deno.chownSync(path, null, ROOT_ID);
    Deno.chmodSync(path, mode! & ~GROUP_WRITE);
  });
  // The next system user may get the same user id, and must not inherit the data.
  if (existsSync(SYSTEM_DATA_DIR)) await execute(["chown", "-RP", "0:0", SYSTEM_DATA_DIR]);
  await execute(["userdel", SERVICE_USER]).catch(({ message }) => printError(message));
  // On some systems, userdel has already removed the group.
  await execute(["groupdel", SERVICE_USER]).catch(() => {});
  // This must come last. The Debian package's rule is still installed, and would give the group
  // access again if the group still existed.
  await applyUdevRules();
}

function writeFilesStep(): SetupStep {
  return {
    description: `Write these files:${formatPaths([...INSTALL_PATHS.values()])}`,
    run(): void {
      for (const [name, path] of INSTALL_PATHS) {
        Deno.mkdirSync(dirname(path), { recursive: true });
        Deno.writeTextFileSync(path, readPackagingFile(name));
        Deno.chmodSync(path, path === ALLOW_SCRIPT ? 0o755 : 0o644);
      }
    },
  };
}

/** Returns a step that removes the installed files and `extraPaths`, or no step if none exists. */
function removeFilesSteps(...extraPaths: string[]): SetupStep[] {
  const paths = [...INSTALL_PATHS.values(), ...extraPaths].filter((path) => existsSync(path));
  if (paths.length === 0) return [];
  return [{
    description: `Remove these files:${formatPaths(paths)}`,
    async run(): Promise<void> {
      for (const path of paths) rmSync(path, { recursive: true, force: true });
      await execute(["systemctl", "daemon-reload"]);
    },
  }];
}

function formatPaths(paths: string[]): string {
  return paths.map((path) => `\n    ${path}`).join("");
}

/**
 * Throws unless systemd can find the `blinkbus` command, outside the folders that the systemd unit
 * hides from the service.
 */
function requireLauncher(): void {
  const candidates = SYSTEM_PATH.split(":").map((folder) => `${folder}/blinkbus`);
  const launcher = candidates.find((path) => existsSync(path));
  const fix = 'Install it under /usr or /opt: sudo npm install --global "$(npm pack --silent)"';
  if (!launcher) {
    throw new Problem(409, `There is no blinkbus in /usr/local/bin or /usr/bin. ${fix}`);
  }
  if (/^\/(home|root|tmp)\//.test(Deno.realPathSync(launcher))) {
    const cause = `${launcher} links into /home, /root or /tmp, which the service cannot access.`;
    throw new Problem(409, `${cause} ${fix}`);
  }
}

/**
 * Makes root the owner of each device file that the service's user owns. An older version of the
 * udev rule changed the owners, and udev does not change them back when a rule is removed.
 */
function returnDevicesToRoot(): void {
  const serviceUser = findAccount(SERVICE_USER);
  forEachDeviceFile((path, { uid }) => {
    if (uid === serviceUser?.uid) Deno.chownSync(path, ROOT_ID, null);
  });
}

async function applyUdevRules(): Promise<void> {
  const subsystems = ["input", "misc", "hidraw"].map((name) => `--subsystem-match=${name}`);
  await execute(["udevadm", "control", "--reload"]);
  await execute(["udevadm", "trigger", "--settle", ...subsystems]);
}

/** Visits each character device and LED attribute that the udev rule could have changed. */
function forEachDeviceFile(visit: (path: string, info: Deno.FileInfo) => void): void {
  const pathsIn = (folder: string): string[] =>
    listFolder(folder).map((name) => `${folder}/${name}`);
  const deviceNodes = [...pathsIn("/dev"), ...pathsIn("/dev/input")];
  const ledAttributes = pathsIn("/sys/class/leds").flatMap((led) =>
    ["brightness", "trigger", "multi_intensity"].map((file) => `${led}/${file}`)
  );
  for (const path of [...deviceNodes, ...ledAttributes]) {
    try {
      const info = Deno.lstatSync(path);
      if (info.isCharDevice || path.startsWith("/sys/")) visit(path, info);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
  }
}
