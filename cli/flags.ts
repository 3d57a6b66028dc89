import { parseArgs, type ParseArgsOptionsConfig } from "node:util";
import { messageOf, Problem, quote } from "../core/util/problem.ts";
import { didYouMean } from "../core/util/suggest.ts";

/** Creates the error for a mistake in the command line, which makes the process exit with 2. */
export function usageError(message: string): Problem {
  return new Problem(400, message);
}

/**
 * Thrown by {@linkcode parseFlags} for `--help` or `-h`. `mod.ts` catches it and prints the help.
 */
export class HelpRequest extends Error {}

/** Matches the start of `-5` or `-.5`. */
const NEGATIVE_NUMBER = /^-\.?\d/;
/** Matches a flag that chooses a service or a directory, if its value is empty. */
const EMPTY_LOCATION_FLAG = /^--(url|data-dir|plugins-dir)=$/;
const MS_PER_UNIT: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** Options for a command with an unusual syntax. An operand is an argument that is not a flag. */
interface SyntaxOptions {
  /** Whether a `word` that starts with `-` is an operand. By default, only negative numbers are. */
  isOperand?(word: string, operandsBefore: readonly string[]): boolean;
  /** Whether the operands are another program's command line, which may have its own `--help`. */
  wrapsCommand?: boolean;
}

/** Parses a command's arguments. The error for an unknown flag suggests the most similar one. */
export function parseFlags<const Options extends ParseArgsOptionsConfig>(
  args: string[],
  options: Options,
  syntax: SyntaxOptions = {},
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true }>> {
  const { flags, operands } = splitArguments(args, options, syntax);
  // An unset shell variable must not send a command to the default service or directory.
  const emptyFlag = flags.find((flag) => EMPTY_LOCATION_FLAG.test(flag));
  if (emptyFlag) {
    throw usageError(`${emptyFlag.slice(0, -1)} is empty. Give it a value, or leave it out.`);
  }
  try {
    const parsed = parseArgs({ args: flags, options, allowPositionals: true });
    return { ...parsed, positionals: operands };
  } catch (error) {
    throw explainParseError(error, options, syntax);
  }
}

/** Turns an error from Node's `parseArgs` into a usage error. */
function explainParseError(
  error: unknown,
  options: ParseArgsOptionsConfig,
  { wrapsCommand }: SyntaxOptions,
): Problem {
  const [firstLine] = messageOf(error).split("\n");
  // Node names the unknown flag only in its message.
  const unknownFlag = /^Unknown option '(.*?)'/.exec(firstLine)?.[1];
  if (unknownFlag === undefined) return usageError(`${firstLine} (see --help).`);
  const suggestion = didYouMean(unknownFlag, Object.keys(options).map((name) => `--${name}`));
  const fix = wrapsCommand
    ? "If it is for the command, put -- before the command."
    : "See --help. If it is not meant as a flag, put -- before it.";
  return usageError(`Unknown flag ${quote(unknownFlag)}.${suggestion} ${fix}`);
}

/**
 * Splits `args` into flags and operands. Each flag is joined to its value, as in `--label=-h`,
 * because `parseArgs` refuses a separate value that starts with a dash.
 */
function splitArguments(
  args: string[],
  options: ParseArgsOptionsConfig,
  { isOperand = (word) => NEGATIVE_NUMBER.test(word), wrapsCommand }: SyntaxOptions,
): { flags: string[]; operands: string[] } {
  const flags: string[] = [];
  const operands: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const word = args[index];
    const next = args.at(index + 1);
    if (word === "--") return { flags, operands: operands.concat(args.slice(index + 1)) };

    const looksLikeFlag = word.startsWith("-") && word !== "-";
    const takesValue = word.startsWith("--") && options[word.slice(2)]?.type === "string";
    const isInWrappedCommand = wrapsCommand && operands.length > 0;
    if (!looksLikeFlag || isOperand(word, operands)) {
      operands.push(word);
    } else if (takesValue && next !== undefined) {
      if (next.startsWith("--")) {
        throw usageError(
          `${word} needs a value. If ${quote(next)} is the value, write ${word}=${next}`,
        );
      }
      flags.push(`${word}=${next}`);
      index++;
    } else if (["--help", "-h"].includes(word) && !isInWrappedCommand) {
      throw new HelpRequest();
    } else {
      flags.push(word);
    }
  }
  return { flags, operands };
}

/**
 * Parses a value from the command line as JSON. Text that is not JSON is returned as a string,
 * unless it starts with `[` or `{`, which suggests JSON with a mistake in it.
 */
export function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const looksLikeJson = /^\s*[[{]/.test(text);
    if (!looksLikeJson) return text;
    throw usageError(
      `${quote(text)} is not valid JSON: ${messageOf(error)}. Check the shell's quoting.`,
    );
  }
}

/** Converts a duration such as `500ms`, `30s`, `25m` or `2h` to milliseconds. */
export function parseDuration(flag: string, text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
  if (unit) return Math.round(Number(amount) * MS_PER_UNIT[unit]);
  throw usageError(`${flag} takes a duration such as 500ms, 30s, 25m or 2h, not ${quote(text)}.`);
}
