import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseEnv } from "node:util";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { readIfThere } from "../data_dir.ts";
import { type Login, LOGIN_FILE } from "../login.ts";
import { print } from "../print.ts";
import { Remote } from "../remote.ts";
import { type Account, accountOf, SERVICE_USER } from "./accounts.ts";
import { execute, packaged, type Step } from "./step.ts";
import { SYSTEM_DATA_DIR } from "./system.ts";

const UNIT = "blinkbus-desktop.service";
const UNIT_FILE = `.config/systemd/user/${UNIT}`;
const UNIT_LINK = `.config/systemd/user/default.target.wants/${UNIT}`;
/** The service's first start downloads its packages. */
const START_WAIT_MS = 300_000;

/** The steps that give `user` the tokens, and start the desktop part. */
export function equipUser(user: Account, allowCommands: boolean): Step[] {
  const names = tokenNames(user);
  return [{
    says: `Give ${user.name} the tokens ${names.admin} (admin) and ${names.desktop}, in ` +
      `${user.home}/${LOGIN_FILE}.`,
    async run(): Promise<void> {
      print("Waiting for the service…");
      const remote = await reachService(START_WAIT_MS);
      await revokeTokens(remote, user);
      const make = async (scope: keyof typeof names): Promise<string> =>
        (await remote.call<{ token: string }>("POST", "/api/tokens", { name: names[scope], scope }))
          .token;
      const login: Login = {
        url: remote.url,
        uid: accountOf(SERVICE_USER)!.uid,
        token: await make("admin"),
        desktopToken: await make("desktop"),
      };
      await writeAs(user, LOGIN_FILE, `${JSON.stringify(login, null, 2)}\n`);
    },
  }, {
    says: `Start blinkbus desktop for ${user.name}, now and at each login, from ` +
      `${user.home}/${UNIT_FILE}.` +
      (allowCommands ? ` Bindings can then open programs as ${user.name}.` : ""),
    async run(): Promise<void> {
      const unit = packaged(UNIT);
      await writeAs(user, UNIT_FILE, allowCommands ? unit : unit.replace(" --allow-commands", ""));
      const link = 'mkdir -p "${1%/*}" && ln -sf "../$0" "$1"';
      await execute(["sh", "-c", link, UNIT, `${user.home}/${UNIT_LINK}`], { as: user });
      await systemctl(user, "daemon-reload").then(() => systemctl(user, "restart", UNIT)).catch(
        () =>
          print(
            `systemd has no login of ${user.name}'s now, so the desktop part starts with the next. ` +
              `Or run it in the desktop: blinkbus desktop${
                allowCommands ? " --allow-commands" : ""
              }`,
          ),
      );
    },
  }];
}

/** The steps that undo {@linkcode equipUser}; none if it has not been done. */
export function unequipUser(user: Account): Step[] {
  const paths = [LOGIN_FILE, UNIT_FILE, UNIT_LINK].map((file) => `${user.home}/${file}`);
  if (!paths.some((path) => existsSync(path))) return [];
  return [{
    says: `Stop blinkbus desktop for ${user.name}, revoke their tokens, and remove ${paths[0]} ` +
      `and ${paths[1]}.`,
    async run(): Promise<void> {
      await systemctl(user, "stop", UNIT).catch(() => {});
      await reachService(0).then((remote) => revokeTokens(remote, user)).catch(() =>
        print(`The service is not running, so its data keeps ${user.name}'s tokens.`)
      );
      await execute(["rm", "-f", ...paths], { as: user });
      await execute(["rmdir", `${user.home}/.config/blinkbus`], { as: user }).catch(() => {});
      await systemctl(user, "daemon-reload").catch(() => {});
    },
  }];
}

function tokenNames({ name }: Account): { admin: string; desktop: string } {
  const plain = name.replace(/[^\w.-]/g, "_").slice(0, 50);
  return { admin: `cli-${plain}`, desktop: `desktop-${plain}` };
}

async function revokeTokens(remote: Remote, user: Account): Promise<void> {
  const ours = Object.values(tokenNames(user));
  for (const { name } of await remote.call<{ name: string }[]>("GET", "/api/tokens")) {
    if (ours.includes(name)) await remote.call("DELETE", `/api/tokens/${name}`);
  }
}

async function reachService(patienceMs: number): Promise<Remote> {
  const as = accountOf(SERVICE_USER);
  const read = (name: string): Promise<string> =>
    execute(["cat", `${SYSTEM_DATA_DIR}/${name}`], { as });
  const { BLINKBUS_TOKEN } = parseEnv(readIfThere("/etc/default/blinkbus") ?? "");
  for (const end = performance.now() + patienceMs;; await sleep(500)) {
    try {
      const { url } = JSON.parse(await read("service.json"));
      // Under --no-auth there is none.
      const secret = BLINKBUS_TOKEN?.trim() || await read("token").catch(() => "");
      const remote = new Remote({ url, "data-dir": "/nonexistent" }, { secret: secret.trim() });
      await remote.call("GET", "/api/health");
      return remote;
    } catch (error) {
      const restarts = await execute(["systemctl", "show", "-P", "NRestarts", "blinkbus"]);
      if (Number(restarts) < 2 && performance.now() < end) continue;
      const log = await execute(["journalctl", "-u", "blinkbus", "-n", "10", "-o", "cat"]);
      throw new Problem(
        503,
        `The service does not answer: ${messageOf(error)}\nIts log ends:\n${log}`,
      );
    }
  }
}

/** Root opens no file of a user's, or of the service's: a link there could lead anywhere. */
async function writeAs(user: Account, file: string, input: string): Promise<void> {
  const script = 'umask 077 && mkdir -p "${0%/*}" && rm -f "$0" && cat >"$0"';
  await execute(["sh", "-c", script, `${user.home}/${file}`], { as: user, input });
}

function systemctl(user: Account, ...args: string[]): Promise<string> {
  return execute(["systemctl", "--user", ...args], { as: user });
}
