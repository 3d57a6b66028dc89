import { decodeText } from "../../core/util/decode_text.ts";
import { Problem } from "../../core/util/problem.ts";
import Simulator from "../../plugins/input-mapper/api/simulator.ts";
import { configSchema } from "../../plugins/input-mapper/config.ts";
import Importer from "../../plugins/input-mapper/import/importer.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printError } from "../print.ts";
import { describeReadError } from "../read_file.ts";

export const help = `Usage: blinkbus simulate FILE [INPUT...] [flags]

Shows which keys other programs would receive for some input, and which actions would fire. It needs
no service and runs no effects. FILE is the input mapper's config as JSON, or a keyd or triggerhappy
file. With no INPUT, it reads standard input.

  blinkbus simulate mapper.json +Space 60 +KeyT 30 -Space -KeyT

+KEY is a press, -KEY is a release, and KEY is a tap. A number waits for that many milliseconds.

  --device ID  The keyboard's id (default: the first one that the config names)
  --json       Print {output, fired} as JSON`;

export async function run(args: string[]): Promise<number> {
  // A word with two dashes is a flag in any position, even after `--`, which is therefore ignored.
  const { values: { device, json }, positionals: [file, ...words] } = parseFlags(
    args.filter((word) => word !== "--"),
    {
      device: { type: "string" },
      json: { type: "boolean" },
    },
    { isOperand },
  );
  if (device === "") throw usageError("--device takes a device's id.");
  const hasNoInput = words.length === 0 && Deno.stdin.isTerminal();
  if (!file || hasNoInput) {
    throw usageError("simulate takes a file and some input. See --help.");
  }
  const config = await readConfig(file);
  const input = words.join(" ") || await readStandardInput();
  const result = new Simulator().simulate({ config, input, device });
  if (json) print(JSON.stringify(result));
  else print(`output  ${result.output.join(" ")}\nfired   ${result.fired.join(" ")}`);
  return 0;
}

async function readStandardInput(): Promise<string> {
  return decodeText(await new Response(Deno.stdin.readable).bytes(), "latin1");
}

/**
 * A word with one dash is a key release or a file name. `-h` asks for help if it comes before the
 * file, and releases the key H if it comes after.
 */
function isOperand(word: string, operandsBefore: readonly string[]): boolean {
  return !word.startsWith("--") && (word !== "-h" || operandsBefore.length > 0);
}

async function readConfig(file: string): Promise<unknown> {
  try {
    const options = { config: configSchema.parse({}), devices: [] };
    const { next: importedConfig, skipped } = new Importer().read(
      await Deno.readFile(file),
      options,
    );
    for (const { line, reason } of skipped) printError(`${file}:${line}: ${reason}`);
    return importedConfig;
  } catch (error) {
    throw new Problem(422, `${file}: ${describeReadError(error)}`);
  }
}
