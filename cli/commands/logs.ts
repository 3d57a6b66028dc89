import { setTimeout as sleep } from "node:timers/promises";
import { LOG_LEVELS, type LogLine } from "../../core/log/log.ts";
import { quote } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printStreamed } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus logs [flags]

Prints the service's latest log lines. Look here to find out why a key did nothing.

  --follow          Keep printing new lines
  --level LEVEL     The lowest level to print: info, warn or error (default: info)
  --source NAME     Print only the lines from this plugin, or from core or http
${CLIENT_HELP}`;

const POLL_MS = 300;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...CLIENT_FLAGS,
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
  while (true) {
    const lines = await new ServiceClient(values).call<LogLine[]>("GET", `/api/logs?${query}`);
    for (const line of lines) {
      await printStreamed(values.json ? JSON.stringify(line) : formatLine(line));
      query.set("after", String(line.seq));
    }
    if (!values.follow) return 0;
    await sleep(POLL_MS);
  }
}

function formatLine({ time, level, source, message }: LogLine): string {
  // The Swedish locale writes local time as 2026-12-24 19:44:14.
  const timestamp = new Date(time).toLocaleString("sv");
  return `${timestamp}  ${level.padEnd(5)}  ${source}: ${message}`;
}
