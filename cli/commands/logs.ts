import { setTimeout as sleep } from "node:timers/promises";
import { LOG_LEVELS, type LogLine } from "../../core/log/log.ts";
import { quote } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printStreamed } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus logs [flags]

Prints the service's latest log lines. They say why a key did nothing.

  --follow          Go on printing new lines
  --level LEVEL     The least grave to print: info, warn or error (info)
  --source NAME     Only those of one plugin, or of core or http
${REMOTE_HELP}`;

const POLL_MS = 300;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...REMOTE_FLAGS,
    follow: { type: "boolean", short: "f" },
    level: { type: "string", default: "info" },
    source: { type: "string" },
  });
  const { level, source } = values;
  if (positionals.length > 0) {
    throw usageError("logs takes no arguments. Name a plugin with --source.");
  }
  if (!LOG_LEVELS.some((known) => known === level)) {
    throw usageError(`--level must be info, warn or error, not ${quote(level)}.`);
  }
  const query = new URLSearchParams({ level, ...source && { source } });
  for (;; await sleep(POLL_MS)) {
    for (const line of await new Remote(values).call<LogLine[]>("GET", `/api/logs?${query}`)) {
      await printStreamed(values.json ? JSON.stringify(line) : describe(line));
      query.set("after", String(line.seq));
    }
    if (!values.follow) return 0;
  }
}

function describe({ time, level, source, message }: LogLine): string {
  const clock = new Date(time).toLocaleString("sv");
  return `${clock}  ${level.padEnd(5)}  ${source}: ${message}`;
}
