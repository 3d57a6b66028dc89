import { quote } from "../../core/util/problem.ts";
import { parseDuration, parseFlags, parseValue, usageError } from "../flags.ts";
import { print, printError, printJson, printList } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, pluginPath, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus signal PATTERN [flags]
       blinkbus signal --list | --cancel ID_OR_KEY

Shows a pattern on the lights, and prints the signal's id. The patterns are on, blink, spin,
heartbeat, count:N, morse:TEXT, progress:0.4, strip:COLOURS, fade:COLOURS, and a JSON list of
frames.

  --lights A,B      The lights to use, by name or id
  --color '#rrggbb' The colour, for lights that can show one
  --for DURATION    How long to show it, such as 30s or 25m (default: until cancelled)
  --repeats N       End after playing N times
  --key KEY         Replace the earlier signal that has this key
  --priority N      Each light shows the signal with the highest priority
  --label TEXT      The reason for the signal, shown on the dashboard
  --link URL        A page with more details
  --durable         Keep the signal when the service restarts
  --list            List the signals
  --cancel ID       End the signal that has this id or key
${CLIENT_HELP}`;

interface Signal {
  id: string;
  key?: string;
  label?: string;
  pattern: unknown;
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, {
    ...CLIENT_FLAGS,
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
  const requestCount = positionals.length + Number(list === true) + Number(cancel !== undefined);
  if (requestCount !== 1) {
    throw usageError("signal takes one pattern, --list or --cancel. See --help.");
  }
  const ttlMs = values.for === undefined ? undefined : parseDuration("--for", values.for);
  const client = new ServiceClient(values);
  const path = pluginPath("notifier", "signals");

  if (cancel !== undefined) {
    await client.call("DELETE", pluginPath("notifier", "signals", cancel));
  } else if (list) {
    const signals = await client.call<Signal[]>("GET", path);
    printList(signals, json, signalRow);
  } else {
    const signal = await client.call<{ id: string; warning?: string }>("POST", path, {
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

function signalRow({ id, key, pattern, label }: Signal): string[] {
  return [id, key ?? "-", quote(pattern), label ? JSON.stringify(label) : ""];
}
