import type { BusEvent } from "../../core/bus/event.ts";
import { Problem, quote } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printStreamed } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus watch [TYPE...] [flags]

Prints events as they happen, one per line. TYPE may end in a wildcard, as in 'key.*'.

  --count N         Exit after N events
${CLIENT_HELP}`;

const DATA_PREFIX = "data: ";

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { ...CLIENT_FLAGS, count: { type: "string" } });
  let remaining = Number(values.count ?? Infinity);
  if (Number.isNaN(remaining) || remaining < 1) {
    throw usageError(`--count must be 1 or more, not ${quote(values.count)}.`);
  }
  const query = new URLSearchParams({ types: positionals.join(",") });
  const response = await new ServiceClient(values).request(`/api/events?${query}`);

  for await (const json of readEventData(response)) {
    await printStreamed(values.json ? json : formatEvent(JSON.parse(json)));
    remaining--;
    if (remaining <= 0) return 0;
  }
  throw new Problem(503, "The service closed the stream.");
}

/** Yields the JSON of each event in a stream of Server-Sent Events. */
async function* readEventData(response: Response): AsyncGenerator<string> {
  let incompleteLine = "";
  try {
    for await (const text of response.body!.pipeThrough(new TextDecoderStream())) {
      const lines = (incompleteLine + text).split("\n");
      // The text after the last newline is continued by the next chunk.
      incompleteLine = lines.pop()!;
      for (const line of lines) {
        if (line.startsWith(DATA_PREFIX)) yield line.slice(DATA_PREFIX.length);
      }
    }
  } catch { /* The caller treats a broken connection like a closed one. */ }
}

function formatEvent({ time, type, source, payload }: BusEvent): string {
  const clock = new Date(time).toTimeString().slice(0, "hh:mm:ss".length);
  const milliseconds = String(time % 1000).padStart(3, "0");
  return `${clock}.${milliseconds}  ${type.padEnd(16)}  ${source}  ${JSON.stringify(payload)}`;
}
