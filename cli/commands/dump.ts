import * as z from "zod";
import { escapeControls, printable } from "../../core/log/escape.ts";
import { messageOf, Problem, quote } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";
import { type Conversion, decoding, dumping } from "../../plugins/base64-dumper/conversion.ts";
import { dumpFields, type DumpOptions } from "../../plugins/base64-dumper/options.ts";
import { type Bytes, chain, concat, feed } from "../../plugins/base64-dumper/stage.ts";
import { parseFlags, usageError } from "../flags.ts";
import { printError } from "../print.ts";

/** Small enough for a step's output to stay in the processor's cache. */
const CHUNK_BYTES = 1 << 16;
/** `--json` holds its output in memory. */
const MAX_JSON_BYTES = 64 << 20;

/** The help of `blinkbus dump`. */
export const help: string = `Usage: blinkbus dump [flags] [FILE...]

Hex-dumps the base64 in each FILE, or in standard input. Needs no service.

  -d, --decode         Write the decoded bytes instead of a dump
  --input raw          Dump the bytes as they are (base64)
  --layout LAYOUT      hex, or side-by-side with the base64 text (hex)
  --address ADDRESS    The first byte's address, such as 0x8000 (0)
  --squeeze            Show a run of identical lines as the first, * and the last
  --bytes-per-line N   How many bytes fill a line (16)
  --group N            How many bytes stand between extra spaces; 0 for none (8)
  --lenient            Skip what is not base64, and say how much
  --marks KIND         Take every comma and dot as digits, or as separators
  --json               Print {file, dump, size, blocks, skipped} on a line for each file;
                       with --decode, plain base64 in place of dump`;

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
  const options = readOptions(flags);
  const ofDumps = Object.keys(flags).find((name) => name !== "lenient" && name !== "marks");
  if (decode && ofDumps) {
    throw usageError(`--${ofDumps} is for dumps. Leave out either it or --decode.`);
  }
  if (positionals.length === 0 && Deno.stdin.isTerminal()) {
    printError("Reading standard input; end it with Ctrl+D.");
  }

  for (const file of positionals.length > 0 ? positionals : ["-"]) {
    const conversion = decode ? decoding(options) : dumping({ ...options, reuseOutput: !json });
    const output = convert(file, conversion);
    if (json) {
      write(`${escapeControls(JSON.stringify(summary(file, conversion, output, decode)))}\n`);
      continue;
    }
    if (positionals.length > 1 && !decode) write(`==> ${printable(file)} <==\n`);
    for (const bytes of output) write(bytes);
    const { skipped, ignored } = conversion.reader ?? {};
    const kinds = ignored?.length ? ` (${ignored.join(", ")})` : "";
    if (skipped) printError(`blinkbus: ${nameOf(file)}: characters skipped: ${skipped}${kinds}`);
  }
  return Promise.resolve(0);
}

function readOptions({ "bytes-per-line": size, ...flags }: Record<string, unknown>): DumpOptions {
  try {
    return validate(z.object(dumpFields), { ...flags, bytesPerLine: size });
  } catch (error) {
    const [{ path, message }] = (error as Problem).extra.errors!;
    throw usageError(`--${path.replace("bytesPerLine", "bytes-per-line")}: ${message}.`);
  }
}

function* convert(file: string, { check, render }: Conversion): Generator<Bytes> {
  try {
    yield* feed(chain(check, render), chunksOf(file));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const message = error.message.replace("turn on lenient", "pass --lenient")
      .replace("set marks to digits or to", "pass --marks digits or --marks");
    const raw = error.status === 422 ? " For a file that is not base64, pass --input raw." : "";
    throw new Problem(422, `${nameOf(file)}: ${message}${raw}`);
  }
}

function* chunksOf(file: string): Generator<Bytes> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  try {
    using opened = file === "-" ? undefined : Deno.openSync(file);
    for (let length; (length = (opened ?? Deno.stdin).readSync(buffer)) !== null;) {
      yield buffer.subarray(0, length);
    }
  } catch (error) {
    throw new Problem(404, `Cannot read it: ${messageOf(error).replace(/ \(os error.*/s, "")}.`);
  }
}

function summary(
  file: string,
  { reader }: Conversion,
  output: Iterable<Bytes>,
  decode: boolean | undefined,
): object {
  const pieces: Bytes[] = [];
  let size = 0;
  for (const bytes of output) {
    pieces.push(bytes);
    if ((size += bytes.length) <= MAX_JSON_BYTES) continue;
    throw new Problem(413, `${nameOf(file)} gives over ${MAX_JSON_BYTES} bytes. Leave out --json.`);
  }
  const whole = concat(pieces);
  return {
    file,
    ...decode ? { base64: whole.toBase64() } : { dump: new TextDecoder().decode(whole) },
    ...reader && { size: reader.blocks.size, blocks: reader.blocks.count, skipped: reader.skipped },
    ...reader?.ignored.length && { ignored: reader.ignored },
  };
}

function nameOf(file: string): string {
  return file === "-" ? "standard input" : quote(file);
}

function write(output: Bytes | string): void {
  const bytes = typeof output === "string" ? new TextEncoder().encode(output) : output;
  try {
    for (let at = 0; at < bytes.length;) at += Deno.stdout.writeSync(bytes.subarray(at));
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) throw error;
    throw new Problem(507, `Cannot write the output: ${messageOf(error)}.`);
  }
}
