import { stripVTControlCharacters } from "node:util";

/**
 * Runs parts of a suite side by side, and gives how many tests `passed` and `failed` in all. Each of
 * `lanes` runs its own parts in turn, and then what is left of `shared`. A part is a `name`, the
 * `args` of its `deno test`, and `required` if a skipped test is a failure.
 */
export async function runLanes(lanes, shared, print = console.log) {
  const waiting = [...shared];
  const results = [];
  await Promise.all(lanes.map(async ([...own]) => {
    for (let part; (part = own.shift() ?? waiting.shift());) {
      results.push({ ...part, ...await runPart(part, print) });
    }
  }));
  for (const { name, failed } of results) if (failed) print(`${name}: ${failed} failed`);
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
  return { passed: total("passed"), failed: total("failed") };
}

async function runPart({ name, args, required }, print) {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["test", ...args],
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  let summary = "";
  await Promise.all([child.stdout, child.stderr].map(async (stream) => {
    for await (const line of linesOf(stream)) {
      if (line) print(`[${name}] ${line}`);
      summary = /^(ok|FAILED) \| .*/.exec(stripVTControlCharacters(line))?.[0] ?? summary;
    }
  }));
  const { success, code } = await child.status;
  if (!summary) print(`[${name}] It ended with ${code}, and gave no summary.`);
  const count = (word) => Number(new RegExp(`(\\d+) ${word}`).exec(summary)?.[1] ?? 0);
  const failed = count("failed") + (required ? count("ignored") : 0);
  return { passed: count("passed"), failed: success && summary ? failed : Math.max(failed, 1) };
}

async function* linesOf(stream) {
  let rest = "";
  for await (const text of stream.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop();
    yield* lines;
  }
  yield rest;
}
