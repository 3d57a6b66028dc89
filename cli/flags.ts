import { parseArgs, type ParseArgsOptionsConfig } from "node:util";
import { messageOf, Problem, quote } from "../core/util/problem.ts";
import { didYouMean } from "../core/util/suggest.ts";

/** A mistake in the command line. It exits with 2. */
export function usageError(message: string): Problem {
  return new Problem(400, message);
}

/** Thrown in place of a result when the arguments ask for the command's help. */
export class HelpRequest extends Error {}

const NEGATIVE_NUMBER = /^-\.?\d/;

/** How a command's arguments differ from the usual ones. */
interface Syntax {
  /** Whether a `word` that starts with `-` is an operand. By default, a negative number is. */
  isOperand?(word: string, operandsBefore: readonly string[]): boolean;
  /** The operands are another program's command line, so a `--help` among them is not ours. */
  wrapsCommand?: boolean;
}

/** Parses a command's arguments, and names the nearest flag for an unknown one. */
export function parseFlags<const Options extends ParseArgsOptionsConfig>(
  args: string[],
  options: Options,
  syntax: Syntax = {},
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true }>> {
  const { flags, operands } = separate(args, options, syntax);
  // An unset shell variable must not send a command to the default service or directory.
  const empty = flags.find((flag) => /^--(url|data-dir|plugins-dir)=$/.test(flag));
  if (empty) throw usageError(`${empty.slice(0, -1)} is empty. Give it a value, or leave it out.`);
  try {
    const parsed = parseArgs({ args: flags, options, allowPositionals: true });
    return { ...parsed, positionals: operands };
  } catch (error) {
    const unknown = /^Unknown option '(.*?)'/.exec(messageOf(error))?.[1];
    if (unknown === undefined) throw usageError(`${messageOf(error).split("\n")[0]} (see --help).`);
    const guess = didYouMean(unknown, Object.keys(options).map((name) => `--${name}`));
    const fix = syntax.wrapsCommand
      ? "If it is for the command, put -- before the command."
      : "See --help. If it is not meant as a flag, put -- before it.";
    throw usageError(`Unknown flag ${quote(unknown)}.${guess} ${fix}`);
  }
}

/** Sorts `args` into operands and flags. A flag's value is joined to it with `=`. */
function separate(
  args: string[],
  options: ParseArgsOptionsConfig,
  { isOperand = (word) => NEGATIVE_NUMBER.test(word), wrapsCommand }: Syntax,
): { flags: string[]; operands: string[] } {
  const flags: string[] = [];
  const operands: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const [word, next] = [args[at], args.at(at + 1)];
    if (word === "--") return { flags, operands: operands.concat(args.slice(at + 1)) };
    const takesValue = word.startsWith("--") && options[word.slice(2)]?.type === "string";
    if (!/^-./s.test(word) || isOperand(word, operands)) {
      operands.push(word);
    } else if (takesValue && next !== undefined) {
      if (next.startsWith("--")) {
        throw usageError(
          `${word} needs a value. If ${quote(next)} is the value, write ${word}=${next}`,
        );
      }
      flags.push(`${word}=${next}`);
      at++;
    } else if (["--help", "-h"].includes(word) && !(wrapsCommand && operands.length > 0)) {
      throw new HelpRequest();
    } else {
      flags.push(word);
    }
  }
  return { flags, operands };
}

/** A value typed on the command line: JSON if it parses, and otherwise the text itself. */
export function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!/^\s*[[{]/.test(text)) return text;
    throw usageError(
      `${quote(text)} is not valid JSON: ${messageOf(error)}. Check the shell's quoting.`,
    );
  }
}

/** The milliseconds in a flag's duration, such as `500ms`, `30s`, `25m` or `2h`. */
export function parseDuration(flag: string, text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
  const scale = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 }[unit];
  if (scale) return Math.round(Number(amount) * scale);
  throw usageError(`${flag} takes a duration such as 500ms, 30s, 25m or 2h, not ${quote(text)}.`);
}
