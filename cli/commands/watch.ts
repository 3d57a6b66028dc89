import type { BusEvent } from "../../core/bus/event.ts";
import { Problem, quote } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printStreamed } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus watch [TYPE...] [flags]

Prints events as they happen, one a line. A type may be a prefix, as in 'key.*'.

  --count N         Exit after N events
${REMOTE_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { ...REMOTE_FLAGS, count: { type: "string" } });
  let left = Number(values.count ?? Infinity);
  if (!(left >= 1)) throw usageError(`--count must be 1 or more, not ${quote(values.count)}.`);
  const query = new URLSearchParams({ types: positionals.join(",") });
  const response = await new Remote(values).send(`/api/events?${query}`, {});

  for await (const json of dataLines(response)) {
    await printStreamed(values.json ? json : describe(JSON.parse(json)));
    if (--left <= 0) return 0;
  }
  throw new Problem(503, "The service closed the stream.");
}

async function* dataLines(response: Response): AsyncGenerator<string> {
  let partial = "";
  try {
    for await (const text of response.body!.pipeThrough(new TextDecoderStream())) {
      const lines = (partial + text).split("\n");
      partial = lines.pop()!;
      yield* lines.filter((line) => line.startsWith("data: ")).map((line) => line.slice(6));
    }
  } catch { /* A broken connection ends the stream as a closed one does. */ }
}

function describe({ time, type, source, payload }: BusEvent): string {
  const clock = `${new Date(time).toTimeString().slice(0, 8)}.${
    String(time % 1000).padStart(3, "0")
  }`;
  return `${clock}  ${type.padEnd(16)}  ${source}  ${JSON.stringify(payload)}`;
}
