import { fileURLToPath } from "node:url";
import { adviseOn } from "../../plugins/evdev/advice.ts";
import { checkAccess, SystemError } from "../../plugins/evdev/linux/libc.ts";
import { shellWord } from "../print.ts";
import { accountOf, groupOf, SERVICE_USER } from "../setup/accounts.ts";
import { hasGroupEntry } from "../setup/acl.ts";
import { fixOf, type Verdict, verdictOf } from "./finding.ts";

/** Why this user cannot read and write all of `paths`; undefined if they can. */
export function whyDenied(paths: string[]): Verdict | undefined {
  for (const path of paths) {
    try {
      checkAccess(path);
    } catch (error) {
      return explain(error, paths);
    }
  }
}

/** The verdict on an `error` from opening one of `paths`. */
export function explain(error: unknown, paths: string[]): Verdict {
  if (!(error instanceof SystemError) || error.code !== "EACCES") {
    return verdictOf("problem", adviseOn(error));
  }
  const { uid, gid, mode } = Deno.statSync(error.subject);
  const owner = accountOf(uid)?.name ?? uid;
  const { name: group = gid, members = [] } = groupOf(gid) ?? {};
  const service = accountOf(SERVICE_USER);
  if (service && (uid === service.uid || hasGroupEntry(error.subject, service.gid))) {
    return { status: "ok", cause: "The system service may use it; this user may not." };
  }
  if (service && error.subject.startsWith("/sys/") && (gid === 0 || gid === service.gid)) {
    return { status: "ok", cause: "The system service may use it while it is picked." };
  }
  const user = accountOf(Deno.uid())?.name ?? String(Deno.uid());
  if ((mode! & 0o060) === 0o060 && members.includes(user)) {
    const cause = `This login began before ${user} joined the group ${group}.`;
    return verdictOf("problem", { code: "login-outdated", cause, fix: "Log out, and in again." });
  }
  const install = fileURLToPath(new URL("../../packaging/install.sh", import.meta.url));
  return {
    status: "problem",
    code: "device-permission-denied",
    cause: `No permission: it belongs to ${owner}:${group}, with mode ${
      (mode! & 0o777).toString(8)
    }.`,
    ...fixOf({
      text: "Install the udev rule and the system service, which runs as a user of its own:",
      commands: [
        `sudo blinkbus setup    # or, with no desktop part: sudo sh ${shellWord(install)}`,
      ],
    }, {
      text: "Or, until a replug or reboot, open the devices to every program that you run:",
      commands: [`sudo chown ${user} ${paths.map(shellWord).join(" ")}`],
    }),
  };
}
