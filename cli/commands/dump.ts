import * as z from "zod";
import { escapeControls, printable } from "../../core/log/escape.ts";
import { messageOf, Problem, quote, systemMessageOf } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";
import {
  type Conversion,
  createDecodeConversion,
  createDumpConversion,
} from "../../plugins/base64-dumper/conversion.ts";
import { dumpFields, type DumpOptions } from "../../plugins/base64-dumper/options.ts";
import { PasteProblem, type Suggestion } from "../../plugins/base64-dumper/paste/errors.ts";
import { type Bytes, chain, concat, runStage } from "../../plugins/base64-dumper/stage.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printError } from "../print.ts";

/**
 * The input is converted in chunks of this size, so that the intermediate results stay in the
 * processor's cache.
 */
const CHUNK_BYTES = 64 << 10;
/** The limit on one file's output with `--json`, which must be held in memory. */
const MAX_JSON_BYTES = 64 << 20;

export const help: string = `Usage: blinkbus dump [flags] [FILE...]

Decodes the base64 in each FILE, or in standard input, and prints a hex dump. It needs no service.

  -d, --decode         Write the decoded bytes instead of a dump
  --input raw          Dump the input as it is, without decoding it (default: base64)
  --layout LAYOUT      hex, or side-by-side to show the base64 text too (default: hex)
  --address ADDRESS    The first byte's address, such as 0x8000 (default: 0)
  --squeeze            Shorten a run of identical lines to its first line, * and its last line
  --bytes-per-line N   The number of bytes on each line (default: 16)
  --group N            Add a space after every N bytes, or never if N is 0 (default: 8)
  --lenient            Skip characters that are not base64, and report how many
  --marks KIND         How to read commas and dots: as digits, or as separators
  --json               Print {file, dump, size, blocks, skipped} on one line for each file.
                       With --decode, the field base64 replaces dump`;

/** Converts each file in turn, and stops at the first that fails. */
export function run(args: string[]): Promise<number> {
  const { values: { decode, json, ...flags }, positionals } = parseFlags(args, {
    "decode": { type: "boolean", short: "d" },
    "input": { type: "string" },
    "layout": { type: "string" },
    "address": { type: "string" },
    "squeeze": { type: "boolean" },
    "bytes-per-line": { type: "string" },
    "group": { type: "string" },
    "lenient": { type: "boolean" },
    "marks": { type: "string" },
    "json": { type: "boolean" },
  });
  const options = parseOptions(flags);
  const dumpOnlyFlag = Object.keys(flags).find((name) => name !== "lenient" && name !== "marks");
  if (decode && dumpOnlyFlag) {
    throw usageError(`--${dumpOnlyFlag} is for dumps, so it cannot be combined with --decode.`);
  }
  if (positionals.length === 0 && Deno.stdin.isTerminal()) {
    printError("Reading standard input; end it with Ctrl+D.");
  }

  for (const file of positionals.length > 0 ? positionals : ["-"]) {
    const conversion = decode
      ? createDecodeConversion(options)
      : createDumpConversion({ ...options, reuseOutput: !json });
    const output = convert(file, conversion);
    if (json) {
      const result = collectJsonResult(file, conversion, output, decode);
      write(`${escapeControls(JSON.stringify(result))}\n`);
      continue;
    }
    if (positionals.length > 1 && !decode) write(`==> ${printable(file)} <==\n`);
    for (const bytes of output) write(bytes);
    // `skipped` counts characters. `ignored` names the kinds of skipped text, such as "comment".
    const { skipped, ignored } = conversion.reader ?? {};
    const kinds = ignored?.length ? ` (${ignored.join(", ")})` : "";
    if (skipped) printError(`blinkbus: ${nameOf(file)}: characters skipped: ${skipped}${kinds}`);
  }
  return Promise.resolve(0);
}

function parseOptions(
  { "bytes-per-line": bytesPerLine, ...flags }: Record<string, unknown>,
): DumpOptions {
  try {
    return validate(z.object(dumpFields), { ...flags, bytesPerLine });
  } catch (error) {
    const [{ path, message }] = (error as Problem).extra.errors!;
    const flag = path === "bytesPerLine" ? "bytes-per-line" : path;
    throw usageError(`--${flag}: ${message}.`);
  }
}

/**
 * Yields the output for `file`. `check` validates and decodes the input, and `render` formats it.
 */
function* convert(file: string, { check, render }: Conversion): Generator<Bytes> {
  try {
    yield* runStage(chain(check, render), chunksOf(file));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const message = error instanceof PasteProblem
      ? `${error.describe(asFlags)} For a file that is not base64, pass --input raw.`
      : error.message;
    throw new Problem(422, `${nameOf(file)}: ${message}`);
  }
}

/** Formats a suggested option for the command line, such as "pass --lenient". */
function asFlags({ option, values }: Suggestion): string {
  if (option === "lenient") return "pass --lenient";
  return `pass ${values.map((value) => `--${option} ${value}`).join(" or ")}`;
}

/** Yields the bytes of a file, or of standard input for `-`. Each chunk reuses the same buffer. */
function* chunksOf(file: string): Generator<Bytes> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  try {
    using opened = file === "-" ? undefined : Deno.openSync(file);
    const input = opened ?? Deno.stdin;
    while (true) {
      const length = input.readSync(buffer);
      if (length === null) return;
      yield buffer.subarray(0, length);
    }
  } catch (error) {
    throw new Problem(404, `Cannot read it: ${systemMessageOf(error)}.`);
  }
}

/** Runs a conversion to its end, and returns the object that `--json` prints for the file. */
function collectJsonResult(
  file: string,
  { reader }: Conversion,
  output: Iterable<Bytes>,
  decode: boolean | undefined,
): object {
  const pieces: Bytes[] = [];
  let size = 0;
  for (const bytes of output) {
    pieces.push(bytes);
    size += bytes.length;
    if (size > MAX_JSON_BYTES) {
      const cause = `The output for ${nameOf(file)} is over ${MAX_JSON_BYTES} bytes.`;
      throw new Problem(413, `${cause} Leave out --json.`);
    }
  }
  const whole = concat(pieces);
  return {
    file,
    ...decode ? { base64: whole.toBase64() } : { dump: new TextDecoder().decode(whole) },
    ...reader && { size: reader.blocks.size, blocks: reader.blocks.count, skipped: reader.skipped },
    ...reader && reader.ignored.length > 0 && { ignored: reader.ignored },
  };
}

function nameOf(file: string): string {
  return file === "-" ? "standard input" : quote(file);
}

/** Writes to standard output without escaping, because decoded bytes must stay unchanged. */
function write(output: Bytes | string): void {
  const bytes = typeof output === "string" ? new TextEncoder().encode(output) : output;
  try {
    let written = 0;
    while (written < bytes.length) written += Deno.stdout.writeSync(bytes.subarray(written));
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) throw error;
    throw new Problem(507, `Cannot write the output: ${messageOf(error)}.`);
  }
}
