/** The exports of each file in `commands/`. */
export interface Command {
  /** The text for `--help`. The man page and the shell completions are generated from it too. */
  help: string;
  /**
   * Returns the exit code, or throws a `Problem`. It must call `parseFlags` before doing anything
   * else, because that function throws a `HelpRequest` for `--help`.
   */
  run(args: string[]): Promise<number>;
}

/** The subcommands. Each is loaded on demand, so that short commands start quickly. */
export const COMMANDS: Record<string, { summary: string; load(): Promise<Command> }> = {
  "start": { summary: "Run the service", load: () => import("./commands/start.ts") },
  "setup": {
    summary: "Install the system service and the desktop helper",
    load: () => import("./commands/setup.ts"),
  },
  "open": { summary: "Open the dashboard, signed in", load: () => import("./commands/open.ts") },
  "desktop": {
    summary: "Connect this desktop to the system service",
    load: () => import("./commands/desktop.ts"),
  },
  "plugins": { summary: "List the plugins", load: () => import("./commands/plugins.ts") },
  "enable": { summary: "Turn plugins on", load: () => import("./commands/enable.ts") },
  "disable": { summary: "Turn plugins off", load: () => import("./commands/disable.ts") },
  "config": {
    summary: "Get, set, export or import settings",
    load: () => import("./commands/config.ts"),
  },
  "signal": { summary: "Show a pattern on the lights", load: () => import("./commands/signal.ts") },
  "run": {
    summary: "Show a command's progress and result",
    load: () => import("./commands/run.ts"),
  },
  "emit": { summary: "Emit an event on the bus", load: () => import("./commands/emit.ts") },
  "watch": { summary: "Print events as they happen", load: () => import("./commands/watch.ts") },
  "logs": { summary: "Print the service's log", load: () => import("./commands/logs.ts") },
  "backup": { summary: "Save everything to a file", load: () => import("./commands/backup.ts") },
  "restore": { summary: "Restore a backup", load: () => import("./commands/restore.ts") },
  "token": { summary: "List, create or revoke tokens", load: () => import("./commands/token.ts") },
  "doctor": {
    summary: "Find out why a device does not work",
    load: () => import("./commands/doctor.ts"),
  },
  "dump": { summary: "Decode base64, or hex-dump bytes", load: () => import("./commands/dump.ts") },
  "tally": { summary: "Summarise a column of numbers", load: () => import("./commands/tally.ts") },
  "simulate": {
    summary: "Try a mapper config on timed input",
    load: () => import("./commands/simulate.ts"),
  },
  "new-plugin": {
    summary: "Create a plugin from a template",
    load: () => import("./commands/new_plugin.ts"),
  },
};
