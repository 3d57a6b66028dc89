import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { Problem } from "../../core/util/problem.ts";
import { listFolder } from "../../core/util/files.ts";
import { printError } from "../print.ts";
import { accountOf, SERVICE_USER } from "./accounts.ts";
import { removeGroupEntry } from "./acl.ts";
import { ALLOW, FILES, PACKAGED_ALLOW, UNITS } from "./files.ts";
import { execute, packaged, type Step, SYSTEM_PATH } from "./step.ts";

export const SYSTEM_DATA_DIR = "/var/lib/blinkbus";

/** Whether the Debian package has brought the files. */
export const IS_PACKAGED: boolean = existsSync(PACKAGED_ALLOW);

const list = (paths: Iterable<string>): string =>
  [...paths].map((path) => `\n    ${path}`).join("");

/** The steps that install the service, or upgrade it. Throws if it could not run. */
export function installSystem(): Step[] {
  requireLauncher();
  return [...IS_PACKAGED ? removeFiles() : [writeFiles()], {
    says: `Add the user ${SERVICE_USER}, and let it use input devices, uinput, USB status ` +
      "lights, QMK's raw interface and the LEDs that you pick. No other program loses access.",
    async run(): Promise<void> {
      await execute(["systemd-sysusers", "blinkbus.conf"]);
      giveOwnersBack();
      await applyRules();
    },
  }, {
    says: `Start the service, now and at each boot, with its data in ${SYSTEM_DATA_DIR}.`,
    async run(): Promise<void> {
      await execute(["systemctl", "reenable", "blinkbus.service"]);
      await execute(["systemctl", "restart", ...UNITS]);
    },
  }];
}

/** The steps that remove the service, all but its data. */
export function removeSystem(): Step[] {
  return [
    {
      says: "Stop the service.",
      async run(): Promise<void> {
        for (const unit of UNITS.filter((unit) => IS_PACKAGED || existsSync(FILES.get(unit)!))) {
          await execute(["systemctl", "disable", "--now", unit]);
        }
      },
    },
    ...removeFiles("/var/cache/blinkbus"),
    {
      says: `Put the devices' permissions back, and remove the user ${SERVICE_USER}.`,
      async run(): Promise<void> {
        await execute(["udevadm", "control", "--reload"]);
        await execute(["udevadm", "settle"]).catch(() => {});
        const service = accountOf(SERVICE_USER);
        if (!service) return;
        giveOwnersBack();
        eachDeviceFile((path, { gid, mode }) => {
          removeGroupEntry(path, service.gid);
          if (gid !== service.gid) return;
          Deno.chownSync(path, null, 0);
          Deno.chmodSync(path, mode! & ~0o020);
        });
        // The next system user may be given the same number.
        if (existsSync(SYSTEM_DATA_DIR)) await execute(["chown", "-RP", "0:0", SYSTEM_DATA_DIR]);
        await execute(["userdel", SERVICE_USER]).catch(({ message }) => printError(message));
        // Only some systems remove the group along with its user.
        await execute(["groupdel", SERVICE_USER]).catch(() => {});
        // Last, as the Debian package's rule is still there, and would let the group in again.
        await applyRules();
      },
    },
  ];
}

function writeFiles(): Step {
  return {
    says: `Write these files:${list(FILES.values())}`,
    run(): void {
      for (const [name, path] of FILES) {
        Deno.mkdirSync(dirname(path), { recursive: true });
        Deno.writeTextFileSync(path, packaged(name));
        Deno.chmodSync(path, path === ALLOW ? 0o755 : 0o644);
      }
    },
  };
}

/** Removes what {@linkcode writeFiles} wrote, which would hide the Debian package's files. */
function removeFiles(...more: string[]): Step[] {
  const paths = [...FILES.values(), ...more].filter((path) => existsSync(path));
  return paths.length === 0 ? [] : [{
    says: `Remove these:${list(paths)}`,
    async run(): Promise<void> {
      for (const path of paths) rmSync(path, { recursive: true, force: true });
      await execute(["systemctl", "daemon-reload"]);
    },
  }];
}

function requireLauncher(): void {
  const launcher = SYSTEM_PATH.split(":").map((folder) => `${folder}/blinkbus`).find((path) =>
    existsSync(path)
  );
  const fix = 'Install it under /usr or /opt: sudo npm install --global "$(npm pack --silent)"';
  if (!launcher) {
    throw new Problem(409, `There is no blinkbus in /usr/local/bin or /usr/bin. ${fix}`);
  }
  if (/^\/(home|root|tmp)\//.test(Deno.realPathSync(launcher))) {
    throw new Problem(409, `${launcher} leads to a folder that the service may not see. ${fix}`);
  }
}

/** An earlier rule may have made the service the owner, which udev never undoes. */
function giveOwnersBack(): void {
  const service = accountOf(SERVICE_USER);
  eachDeviceFile((path, { uid }) => uid === service?.uid && Deno.chownSync(path, 0, null));
}

async function applyRules(): Promise<void> {
  const subsystems = ["input", "misc", "hidraw"].map((name) => `--subsystem-match=${name}`);
  await execute(["udevadm", "control", "--reload"]);
  await execute(["udevadm", "trigger", "--settle", ...subsystems]);
}

function eachDeviceFile(visit: (path: string, info: Deno.FileInfo) => unknown): void {
  const within = (folder: string): string[] =>
    listFolder(folder).map((name) => `${folder}/${name}`);
  const nodes = [...within("/dev"), ...within("/dev/input")];
  const leds = within("/sys/class/leds").flatMap((led) =>
    ["brightness", "trigger", "multi_intensity"].map((file) => `${led}/${file}`)
  );
  for (const path of [...nodes, ...leds]) {
    try {
      const info = Deno.lstatSync(path);
      if (info.isCharDevice || path.startsWith("/sys/")) visit(path, info);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
  }
}
