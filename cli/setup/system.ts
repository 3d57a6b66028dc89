import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { Problem } from "../../core/util/problem.ts";
import { namesIn } from "../../plugins/evdev/linux/sysfs.ts";
import { accountOf, SERVICE_USER } from "./accounts.ts";
import { removeGroupEntry } from "./acl.ts";
import { execute, packaged, type Step, SYSTEM_PATH } from "./step.ts";

export const SYSTEM_DATA_DIR = "/var/lib/blinkbus";

const UNITS = ["blinkbus.service", "blinkbus-guard.socket", "blinkbus-leds.path"];
const RULE = "/etc/udev/rules.d/72-blinkbus.rules";
const ALLOW = "/usr/local/libexec/blinkbus-allow";
/** Each installed file, by its name in `packaging/`. */
const FILES = new Map([
  ["blinkbus.sysusers", "/etc/sysusers.d/blinkbus.conf"],
  ["72-blinkbus.rules", RULE],
  ["blinkbus-allow", ALLOW],
  ...[...UNITS, "blinkbus-guard@.service", "blinkbus-leds.service"]
    .map((unit) => [unit, `/etc/systemd/system/${unit}`] as const),
]);
const FILE_LIST = [...FILES.values()].map((path) => `\n    ${path}`).join("");

/** The steps that install the service, or upgrade it. Throws if it could not run. */
export function installSystem(): Step[] {
  requireLauncher();
  return [{
    says: `Write these files:${FILE_LIST}`,
    run(): void {
      for (const [name, path] of FILES) {
        Deno.mkdirSync(dirname(path), { recursive: true });
        Deno.writeTextFileSync(path, packaged(name));
        Deno.chmodSync(path, path === ALLOW ? 0o755 : 0o644);
      }
    },
  }, {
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
      await execute(["systemctl", "enable", "blinkbus.service"]);
      await execute(["systemctl", "restart", ...UNITS]);
    },
  }];
}

/** The steps that remove the service, all but its data. */
export function removeSystem(): Step[] {
  return [{
    says: "Stop the service.",
    async run(): Promise<void> {
      for (const unit of UNITS.filter((unit) => existsSync(FILES.get(unit)!))) {
        await execute(["systemctl", "disable", "--now", unit]);
      }
    },
  }, {
    says: `Remove its cache, and these files:${FILE_LIST}`,
    async run(): Promise<void> {
      for (const path of [...FILES.values(), "/var/cache/blinkbus"]) {
        rmSync(path, { recursive: true, force: true });
      }
      await execute(["systemctl", "daemon-reload"]);
    },
  }, {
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
      await applyRules();
      // The next system user may be given the same number.
      if (existsSync(SYSTEM_DATA_DIR)) await execute(["chown", "-RP", "0:0", SYSTEM_DATA_DIR]);
      await execute(["userdel", SERVICE_USER]).catch(({ message }) => console.error(message));
      // Only some systems remove the group along with its user.
      await execute(["groupdel", SERVICE_USER]).catch(() => {});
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
  const within = (folder: string): string[] => namesIn(folder).map((name) => `${folder}/${name}`);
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
