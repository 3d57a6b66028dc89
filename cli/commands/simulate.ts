import { decodeText } from "../../core/util/decode_text.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { configSchema } from "../../plugins/input-mapper/config.ts";
import Importer from "../../plugins/input-mapper/import/file.ts";
import Simulator from "../../plugins/input-mapper/api/simulate.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printError } from "../print.ts";

export const help = `Usage: blinkbus simulate FILE [INPUT...] [flags]

Shows what other programs would see of some typing, with no service and no effect. FILE is the
input mapper's config as JSON, or a keyd or triggerhappy file. With no INPUT it reads standard input.

  blinkbus simulate mapper.json +Space 60 +KeyT 30 -Space -KeyT

+KEY is a press, -KEY a release, KEY a tap, and a number so many milliseconds.

  --device ID  The keyboard's id; by default the first that the config names
  --json       Print {output, fired} as JSON`;

export async function run(args: string[]): Promise<number> {
  // Flags are known by their two dashes wherever they stand, so `--` has no meaning here.
  const { values: { device, json }, positionals: [file, ...words] } = parseFlags(
    args.filter((word) => word !== "--"),
    {
      device: { type: "string" },
      json: { type: "boolean" },
    },
    { isOperand },
  );
  if (device === "") throw usageError("--device takes a device's id.");
  if (!file || words.length === 0 && Deno.stdin.isTerminal()) {
    throw usageError("simulate takes a file and some input. See --help.");
  }
  const config = await readConfig(file);
  const input = words.join(" ") ||
    decodeText(await new Response(Deno.stdin.readable).bytes(), "latin1");
  const result = new Simulator().simulate({ config, input, device });
  if (json) print(JSON.stringify(result));
  else print(`output  ${result.output.join(" ")}\nfired   ${result.fired.join(" ")}`);
  return 0;
}

/** A word with one dash is a release or a file's name. Only before the file is `-h` the help. */
function isOperand(word: string, operandsBefore: readonly string[]): boolean {
  return !word.startsWith("--") && (word !== "-h" || operandsBefore.length > 0);
}

async function readConfig(file: string): Promise<unknown> {
  try {
    const options = { config: configSchema.parse({}), devices: [] };
    const { next, skipped } = new Importer().read(await Deno.readFile(file), options);
    for (const { line, reason } of skipped) printError(`${file}:${line}: ${reason}`);
    return next;
  } catch (error) {
    throw new Problem(
      422,
      `${file}: ${messageOf(error).replace("The body", "It").replace(/ \(os error .*/s, ".")}`,
    );
  }
}
