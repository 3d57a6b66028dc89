import { existsSync } from "node:fs";
import { Problem, quote } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print } from "../print.ts";
import { type Account, accountOf, accounts } from "../setup/accounts.ts";
import type { Step } from "../setup/step.ts";
import { installSystem, IS_PACKAGED, removeSystem, SYSTEM_DATA_DIR } from "../setup/system.ts";
import { equipUser, unequipUser } from "../setup/user.ts";

export const help = `Usage: blinkbus setup [flags]

Run with sudo, installs blinkbus as a system service, gives your command line its token, and starts
blinkbus desktop in your login. It first says what it will change. Run it again after an upgrade.

  --undo         Remove all of that. The service's data stays.
  --user NAME    For this user, and not the one who ran sudo
  --no-user      Install the service alone
  --no-commands  Let no binding open programs on your desktop
  --dry-run      Only say what would change
  --yes          Do not ask, as when there is no terminal`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    "undo": { type: "boolean" },
    "user": { type: "string" },
    "no-user": { type: "boolean" },
    "no-commands": { type: "boolean" },
    "dry-run": { type: "boolean" },
    "yes": { type: "boolean" },
  });
  if (positionals.length > 0) throw usageError("setup takes no arguments. See --help.");
  if (Deno.build.os !== "linux" || !existsSync("/run/systemd/system")) {
    throw new Problem(409, "setup needs Linux with systemd running. Use blinkbus start instead.");
  }
  if (Deno.uid() !== 0 && !values["dry-run"]) {
    throw new Problem(409, `setup needs root. Run: sudo blinkbus setup ${args.join(" ")}`.trim());
  }
  const user = values["no-user"] ? undefined : chooseUser(values.user);
  const steps: Step[] = values.undo
    ? [...accounts().flatMap(unequipUser), ...removeSystem()]
    : [...installSystem(), ...user ? equipUser(user, !values["no-commands"]) : []];

  print(["This will:", ...steps.map(({ says }) => `- ${says}`), ""].join("\n"));
  if (values["dry-run"]) return 0;
  if (!values.yes && Deno.stdin.isTerminal() && !confirm("Go on?")) return 1;
  for (const step of steps) await step.run();
  print(values.undo ? UNDONE : user ? doneFor(user) : DONE);
  return 0;
}

const UNDONE = `blinkbus is ${
  IS_PACKAGED ? "off; sudo apt remove blinkbus removes its files" : "removed"
}. Your settings stay in ${SYSTEM_DATA_DIR}, until you delete it.`;

const DONE = `blinkbus is starting; journalctl -u 'blinkbus*' shows its log. Once it runs:
  export BLINKBUS_TOKEN=$(sudo cat ${SYSTEM_DATA_DIR}/token)
  blinkbus open`;

function doneFor({ name }: Account): string {
  return `blinkbus is running. To see the dashboard, run as ${name}:\n  blinkbus open`;
}

function chooseUser(given: string | undefined): Account | undefined {
  const name = given ?? Deno.env.get("SUDO_USER") ?? Deno.env.get("DOAS_USER");
  if (name === undefined) return Deno.uid() === 0 ? undefined : accountOf(Deno.uid());
  const account = accountOf(name);
  if (!account) throw usageError(`There is no user ${quote(name)}. Name one with --user.`);
  return account;
}
