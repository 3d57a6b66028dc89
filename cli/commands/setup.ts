import { existsSync } from "node:fs";
import { Problem, quote } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print } from "../print.ts";
import { type Account, findAccount, listAccounts } from "../setup/accounts.ts";
import type { SetupStep } from "../setup/step.ts";
import {
  HAS_DEBIAN_PACKAGE,
  SYSTEM_DATA_DIR,
  systemInstallSteps,
  systemUninstallSteps,
} from "../setup/system.ts";
import { userInstallSteps, userUninstallSteps } from "../setup/user.ts";

export const help = `Usage: blinkbus setup [flags]

Installs blinkbus as a system service, saves a token for your command line, and starts the desktop
helper in your login session. It lists the changes before making them. Run it with sudo, and run it
again after an upgrade.

  --undo         Remove the service, and each user's tokens and helper. The service's data stays.
  --user NAME    Set up this user instead of the one who ran sudo
  --no-user      Install only the service
  --no-commands  Do not let bindings open programs on your desktop
  --dry-run      List the changes without making them
  --yes          Do not ask for confirmation. This is the default without a terminal.`;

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
  const steps = values.undo ? uninstallSteps() : installSteps(user, !values["no-commands"]);

  print(["This will:", ...steps.map(({ description }) => `- ${description}`), ""].join("\n"));
  if (values["dry-run"]) return 0;
  if (!values.yes && Deno.stdin.isTerminal() && !confirm("Continue?")) return 1;
  for (const step of steps) await step.run();
  print(values.undo ? uninstalledMessage() : installedMessage(user));
  return 0;
}

/**
 * Returns the user from `--user`, or else whoever ran this command, unless root ran it directly.
 */
function chooseUser(flag: string | undefined): Account | undefined {
  const name = flag ?? Deno.env.get("SUDO_USER") ?? Deno.env.get("DOAS_USER");
  if (name === undefined) return Deno.uid() === 0 ? undefined : findAccount(Deno.uid());
  const account = findAccount(name);
  if (!account) throw usageError(`There is no user ${quote(name)}. Name one with --user.`);
  return account;
}

function installSteps(user: Account | undefined, allowCommands: boolean): SetupStep[] {
  const steps = systemInstallSteps();
  if (user) steps.push(...userInstallSteps(user, allowCommands));
  return steps;
}

/** The users come first, because their tokens can be revoked only while the service is running. */
function uninstallSteps(): SetupStep[] {
  return [...listAccounts().flatMap(userUninstallSteps), ...systemUninstallSteps()];
}

function installedMessage(user: Account | undefined): string {
  if (user) {
    return `blinkbus is running. To see the dashboard, run as ${user.name}:\n  blinkbus open`;
  }
  return `blinkbus is starting. To see its log, run journalctl -u 'blinkbus*'. Once it is running:
  export BLINKBUS_TOKEN=$(sudo cat ${SYSTEM_DATA_DIR}/token)
  blinkbus open`;
}

function uninstalledMessage(): string {
  const state = HAS_DEBIAN_PACKAGE
    ? "blinkbus is off. To remove its files, run sudo apt remove blinkbus."
    : "blinkbus is removed.";
  return `${state} Your settings stay in ${SYSTEM_DATA_DIR} until you delete that folder.`;
}
