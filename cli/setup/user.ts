/**
 * The steps of `blinkbus setup` that affect one user: the login file and the desktop helper.
 *
 * These steps run as root, but never open a file that the user or the service controls, because a
 * symbolic link there could point anywhere. They run `cat`, `sh` or `rm` as the file's owner
 * instead.
 *
 * @module
 */

import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseEnv } from "node:util";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { type Login, LOGIN_FILE } from "../login.ts";
import { print } from "../print.ts";
import { readTextIfExists } from "../read_file.ts";
import { ServiceClient } from "../service_client.ts";
import { type Account, findAccount, SERVICE_USER } from "./accounts.ts";
import { execute, readPackagingFile, type SetupStep } from "./step.ts";
import { SYSTEM_DATA_DIR } from "./system.ts";

const HELPER_UNIT = "blinkbus-desktop.service";
const UNIT_FILE = `.config/systemd/user/${HELPER_UNIT}`;
/** The symbolic link that enables the systemd unit. */
const UNIT_LINK = `.config/systemd/user/default.target.wants/${HELPER_UNIT}`;

/** The timeout is long because the service downloads its packages when it first starts. */
const START_TIMEOUT_MS = 300_000;
const RETRY_MS = 500;
/** Once systemd has restarted the service this many times, waiting longer is useless. */
const MAX_RESTARTS = 2;
/** The maximum number of characters of a user's name that are used in a token's name. */
const MAX_USER_NAME_LENGTH = 50;

/** Returns the steps that give `user` a login file and start the desktop helper. */
export function userInstallSteps(user: Account, allowCommands: boolean): SetupStep[] {
  const names = tokenNamesOf(user);
  const commandsNote = allowCommands ? ` Bindings can then open programs as ${user.name}.` : "";
  return [{
    description: `Give ${user.name} the tokens ${names.admin} (admin) and ${names.desktop}, in ` +
      `${user.home}/${LOGIN_FILE}.`,
    run: () => createLogin(user),
  }, {
    description: `Start blinkbus desktop for ${user.name}, now and at each login, from ` +
      `${user.home}/${UNIT_FILE}.${commandsNote}`,
    run: () => installHelper(user, allowCommands),
  }];
}

/**
 * Returns the step that undoes {@linkcode userInstallSteps}, or no step if `user` was not set up.
 */
export function userUninstallSteps(user: Account): SetupStep[] {
  const paths = [LOGIN_FILE, UNIT_FILE, UNIT_LINK].map((file) => `${user.home}/${file}`);
  if (!paths.some((path) => existsSync(path))) return [];
  const [loginPath, unitPath] = paths;
  return [{
    description: `Stop blinkbus desktop for ${user.name}, revoke their tokens, and remove ` +
      `${loginPath} and ${unitPath}.`,
    async run(): Promise<void> {
      await systemctlAs(user, "stop", HELPER_UNIT).catch(() => {});
      try {
        await revokeTokens(await connectToService({ timeoutMs: 0 }), user);
      } catch {
        print(`The service is not running, so ${user.name}'s tokens could not be revoked.`);
      }
      await execute(["rm", "-f", ...paths], { user });
      await execute(["rmdir", `${user.home}/.config/blinkbus`], { user }).catch(() => {});
      await systemctlAs(user, "daemon-reload").catch(() => {});
    },
  }];
}

/** Replaces the user's tokens with new ones, and writes them to the login file. */
async function createLogin(user: Account): Promise<void> {
  print("Waiting for the service…");
  const client = await connectToService({ timeoutMs: START_TIMEOUT_MS });
  await revokeTokens(client, user);
  async function createToken(scope: "admin" | "desktop"): Promise<string> {
    const name = tokenNamesOf(user)[scope];
    const { token } = await client.call<{ token: string }>("POST", "/api/tokens", { name, scope });
    return token;
  }
  const login: Login = {
    url: client.url,
    uid: findAccount(SERVICE_USER)!.uid,
    token: await createToken("admin"),
    desktopToken: await createToken("desktop"),
  };
  await writeFileAs(user, LOGIN_FILE, `${JSON.stringify(login, null, 2)}\n`);
}

async function installHelper(user: Account, allowCommands: boolean): Promise<void> {
  const unit = readPackagingFile(HELPER_UNIT);
  await writeFileAs(user, UNIT_FILE, allowCommands ? unit : unit.replace(" --allow-commands", ""));
  // Unlike `systemctl --user enable`, making the link works while the user is logged out.
  // In the script, `$0` is the unit's name, `$1` is the link, and `${1%/*}` is the link's folder.
  const linkScript = 'mkdir -p "${1%/*}" && ln -sf "../$0" "$1"';
  await execute(["sh", "-c", linkScript, HELPER_UNIT, `${user.home}/${UNIT_LINK}`], { user });
  try {
    await systemctlAs(user, "daemon-reload");
    await systemctlAs(user, "restart", HELPER_UNIT);
  } catch {
    const command = allowCommands ? "blinkbus desktop --allow-commands" : "blinkbus desktop";
    print(
      `${user.name} has no systemd session now, so the desktop helper will start at the next ` +
        `login. To start it sooner, run this on the desktop: ${command}`,
    );
  }
}

function tokenNamesOf({ name }: Account): { admin: string; desktop: string } {
  const safeName = name.replace(/[^\w.-]/g, "_").slice(0, MAX_USER_NAME_LENGTH);
  return { admin: `cli-${safeName}`, desktop: `desktop-${safeName}` };
}

async function revokeTokens(client: ServiceClient, user: Account): Promise<void> {
  const names = Object.values(tokenNamesOf(user));
  for (const { name } of await client.call<{ name: string }[]>("GET", "/api/tokens")) {
    if (names.includes(name)) await client.call("DELETE", `/api/tokens/${name}`);
  }
}

/** Waits until the system service answers, and returns a client that uses its main token. */
async function connectToService({ timeoutMs }: { timeoutMs: number }): Promise<ServiceClient> {
  const serviceUser = findAccount(SERVICE_USER);
  const readDataFile = (name: string): Promise<string> =>
    execute(["cat", `${SYSTEM_DATA_DIR}/${name}`], { user: serviceUser });
  const { BLINKBUS_TOKEN } = parseEnv(readTextIfExists("/etc/default/blinkbus") ?? "");
  const deadline = performance.now() + timeoutMs;
  while (true) {
    try {
      const { url } = JSON.parse(await readDataFile("service.json"));
      // A service that runs with --no-auth has no token file.
      const secret = BLINKBUS_TOKEN?.trim() || await readDataFile("token").catch(() => "");
      // Naming a data directory prevents the client from using root's own service or login file.
      const flags = { url, "data-dir": "/nonexistent" };
      const client = new ServiceClient(flags, { secret: secret.trim() });
      await client.call("GET", "/api/health");
      return client;
    } catch (error) {
      const restarts = await execute(["systemctl", "show", "-P", "NRestarts", "blinkbus"]);
      const mayStillStart = Number(restarts) < MAX_RESTARTS && performance.now() < deadline;
      if (!mayStillStart) throw await noAnswerError(error);
    }
    await sleep(RETRY_MS);
  }
}

async function noAnswerError(error: unknown): Promise<Problem> {
  const log = await execute(["journalctl", "-u", "blinkbus", "-n", "10", "-o", "cat"]);
  return new Problem(
    503,
    `The service does not answer: ${messageOf(error)}\nThe last lines of its log are:\n${log}`,
  );
}

/** Writes a private file. `file` is relative to the user's home folder. */
async function writeFileAs(user: Account, file: string, text: string): Promise<void> {
  // In the script, `$0` is the file's path, and `${0%/*}` is its folder.
  const script = 'umask 077 && mkdir -p "${0%/*}" && rm -f "$0" && cat >"$0"';
  await execute(["sh", "-c", script, `${user.home}/${file}`], { user, input: text });
}

function systemctlAs(user: Account, ...args: string[]): Promise<string> {
  return execute(["systemctl", "--user", ...args], { user });
}
