import { quote } from "../../core/util/problem.ts";
import { parseDuration, parseFlags, parseValue, usageError } from "../flags.ts";
import { print, printError, printJson, printList } from "../print.ts";
import { pluginPath, Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus signal PATTERN [flags]
       blinkbus signal --list | --cancel ID_OR_KEY

Shows a pattern on the lights, and prints the signal's id. The patterns are on, blink, spin,
heartbeat, count:N, morse:TEXT, progress:0.4, strip:COLOURS, fade:COLOURS, and a JSON list of frames.

  --lights A,B      Which lights, by name or id
  --color '#rrggbb' The colour, where a light has one
  --for DURATION    How long, as in 30s or 25m; otherwise until cancelled
  --repeats N       End after playing N times
  --key KEY         Replace the earlier signal that has this key
  --priority N      The highest shows
  --label TEXT      Why, for the dashboard
  --link URL        Where to read more
  --durable         Outlast a restart
  --list            List the signals
  --cancel ID       End the signal that has this id or key
${REMOTE_HELP}`;

interface Signal {
  id: string;
  key?: string;
  label?: string;
  pattern: unknown;
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...REMOTE_FLAGS,
    lights: { type: "string" },
    color: { type: "string" },
    for: { type: "string" },
    key: { type: "string" },
    priority: { type: "string" },
    repeats: { type: "string" },
    label: { type: "string" },
    link: { type: "string" },
    durable: { type: "boolean" },
    list: { type: "boolean" },
    cancel: { type: "string" },
  });
  const { lights, color, key, label, link, durable, priority, repeats, list, cancel, json } =
    values;
  if (positionals.length + Number(list === true) + Number(cancel !== undefined) !== 1) {
    throw usageError("signal takes one pattern, --list or --cancel. See --help.");
  }
  const ttlMs = values.for === undefined ? undefined : parseDuration("--for", values.for);
  const remote = new Remote(values);
  const path = pluginPath("notifier", "signals");

  if (cancel !== undefined) {
    await remote.call("DELETE", pluginPath("notifier", "signals", cancel));
  } else if (list) {
    const signals = await remote.call<Signal[]>("GET", path);
    printList(
      signals,
      json,
      (
        { id, key, pattern, label },
      ) => [id, key ?? "-", quote(pattern), label ? JSON.stringify(label) : ""],
    );
  } else {
    const signal = await remote.call<{ id: string; warning?: string }>("POST", path, {
      pattern: parseValue(positionals[0]),
      lights: lights?.split(","),
      priority: priority && parseValue(priority),
      repeats: repeats && parseValue(repeats),
      color,
      key,
      label,
      link,
      durable,
      ttlMs,
    });
    if (json) printJson(signal);
    else print(signal.id);
    if (signal.warning && !json) printError(`blinkbus: ${signal.warning}`);
  }
  return 0;
}
