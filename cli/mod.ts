import { Problem, quote } from "../core/util/problem.ts";
import { didYouMean } from "../core/util/suggest.ts";
import { VERSION } from "../core/version.ts";
import { COMMANDS } from "./commands.ts";
import { HelpRequest, usageError } from "./flags.ts";
import { print, printError } from "./print.ts";

/** Explains the exit codes, in `--help` and in the man page. */
export const EXIT_CODES_HELP =
  "0 success, 1 failure, 2 bad command line, 3 no service, 4 token refused.";

/** The exit code for a `Problem`, by its HTTP status. Every other error exits with 1. */
const EXIT_CODE_BY_STATUS: Record<number, number> = { 400: 2, 503: 3, 401: 4, 403: 4 };

const COMMAND_LIST = Object.entries(COMMANDS)
  .map(([name, { summary }]) => `  ${name.padEnd(12)}${summary}`)
  .join("\n");

const HELP = `Usage: blinkbus COMMAND [flags]

${COMMAND_LIST}

blinkbus COMMAND --help describes a command. blinkbus --version prints the version.
Exit codes: ${EXIT_CODES_HELP}`;

/** Runs the command that `args` names, prints any error, and returns the exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    // A reader such as `head` has closed the pipe, which is not a failure.
    if (error instanceof Deno.errors.BrokenPipe) return 0;
    if (!(error instanceof Problem)) {
      printError(`blinkbus: Unexpected error: ${Deno.inspect(error)}`);
      return 1;
    }
    printError(`blinkbus: ${error.message}`);
    return EXIT_CODE_BY_STATUS[error.status] ?? 1;
  }
}

async function dispatch([name = "--help", ...args]: string[]): Promise<number> {
  if (["--help", "-h", "help"].includes(name)) return printAndSucceed(HELP);
  if (name === "--version") return printAndSucceed(VERSION);
  if (!Object.hasOwn(COMMANDS, name)) {
    const suggestion = didYouMean(name, Object.keys(COMMANDS));
    throw usageError(`Unknown command ${quote(name)}.${suggestion} See blinkbus --help.`);
  }
  const command = await COMMANDS[name].load();
  try {
    return await command.run(args);
  } catch (error) {
    if (error instanceof HelpRequest) return printAndSucceed(command.help);
    throw error;
  }
}

function printAndSucceed(text: string): number {
  print(text);
  return 0;
}
