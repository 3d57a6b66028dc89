/** Explains why the current user cannot open a device. @module */

import { fileURLToPath } from "node:url";
import { detailsOfOpenError } from "../../plugins/evdev/advice.ts";
import { checkAccess, SystemError } from "../../plugins/evdev/linux/libc.ts";
import { shellQuote } from "../print.ts";
import { findAccount, findGroup, SERVICE_USER } from "../setup/accounts.ts";
import { hasGroupEntry } from "../setup/acl.ts";
import { type Diagnosis, diagnosisOf, fixFields } from "./finding.ts";

const ROOT_GID = 0;
const GROUP_READ_WRITE = 0o060;
const PERMISSION_BITS = 0o777;

/** Checks whether the current user can read and write all of `paths`. */
export function diagnoseAccess(paths: string[]): Diagnosis {
  try {
    for (const path of paths) checkAccess(path);
    return { status: "ok" };
  } catch (error) {
    return diagnoseOpenError(error, paths);
  }
}

/** Explains an error from opening one of `paths`, which are the files of one device. */
export function diagnoseOpenError(error: unknown, paths: string[]): Diagnosis {
  if (!(error instanceof SystemError) || error.code !== "EACCES") {
    return diagnosisOf("problem", detailsOfOpenError(error));
  }
  const deniedPath = error.subject;
  const { uid, gid, mode } = Deno.statSync(deniedPath);

  // With a system service, users are not meant to have access themselves.
  const serviceUser = findAccount(SERVICE_USER);
  if (serviceUser) {
    if (uid === serviceUser.uid || hasGroupEntry(deniedPath, serviceUser.gid)) {
      return { status: "ok", cause: "The system service has access to it. This user does not." };
    }
    const isLed = deniedPath.startsWith("/sys/");
    if (isLed && (gid === ROOT_GID || gid === serviceUser.gid)) {
      return {
        status: "ok",
        cause: "The system service has access to it while it is selected in System LEDs.",
      };
    }
  }

  const { name: group = gid, members = [] } = findGroup(gid) ?? {};
  const user = findAccount(Deno.uid())?.name ?? String(Deno.uid());
  const groupHasAccess = (mode! & GROUP_READ_WRITE) === GROUP_READ_WRITE;
  if (groupHasAccess && members.includes(user)) {
    return diagnosisOf("problem", {
      code: "login-outdated",
      cause: `This login session began before ${user} joined the group ${group}.`,
      fix: "Log out, and log in again.",
    });
  }

  const owner = findAccount(uid)?.name ?? uid;
  const octalMode = (mode! & PERMISSION_BITS).toString(8);
  const installScript = fileURLToPath(new URL("../../packaging/install.sh", import.meta.url));
  const installCommand = `sudo sh ${shellQuote(installScript)}`;
  return {
    status: "problem",
    code: "device-permission-denied",
    cause: `No permission: it belongs to ${owner}:${group}, with mode ${octalMode}.`,
    ...fixFields({
      text: "Install the udev rule and the system service, which runs as a separate user:",
      commands: [`sudo blinkbus setup    # or, without the desktop helper: ${installCommand}`],
    }, {
      text: "Or give all your programs access to the devices, until you replug them or reboot:",
      commands: [`sudo chown ${user} ${paths.map(shellQuote).join(" ")}`],
    }),
  };
}
