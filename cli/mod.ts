import { Problem, quote } from "../core/util/problem.ts";
import { didYouMean } from "../core/util/suggest.ts";
import { VERSION } from "../core/version.ts";
import { COMMANDS } from "./commands.ts";
import { HelpRequest, usageError } from "./flags.ts";
import { print, printError } from "./print.ts";

/** What the exit codes mean. */
export const EXIT_CODES_HELP =
  "0 done, 1 failed, 2 bad command line, 3 no service, 4 token refused.";

const HELP = `Usage: blinkbus COMMAND [flags]

${
  Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(12)}${summary}`).join("\n")
}

blinkbus COMMAND --help describes one; blinkbus --version gives the version.
Exit codes: ${EXIT_CODES_HELP}`;

const EXIT_CODES: Record<number, number> = { 400: 2, 503: 3, 401: 4, 403: 4 };

/** Runs the command line and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    // Whoever was reading has had enough, as `head` does.
    if (error instanceof Deno.errors.BrokenPipe) return 0;
    if (!(error instanceof Problem)) {
      printError(`blinkbus: Unexpected error: ${Deno.inspect(error)}`);
      return 1;
    }
    printError(`blinkbus: ${error.message}`);
    return EXIT_CODES[error.status] ?? 1;
  }
}

async function dispatch([name = "--help", ...args]: string[]): Promise<number> {
  if (["--help", "-h", "help"].includes(name)) return answer(HELP);
  if (name === "--version") return answer(VERSION);
  if (!Object.hasOwn(COMMANDS, name)) {
    const guess = didYouMean(name, Object.keys(COMMANDS));
    throw usageError(`Unknown command ${quote(name)}.${guess} See blinkbus --help.`);
  }
  const command = await COMMANDS[name].load();
  try {
    return await command.run(args);
  } catch (error) {
    if (error instanceof HelpRequest) return answer(command.help);
    throw error;
  }
}

function answer(text: string): number {
  print(text);
  return 0;
}
