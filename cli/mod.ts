import { Problem, quote } from "../core/util/problem.ts";
import { didYouMean } from "../core/util/suggest.ts";
import { VERSION } from "../core/version.ts";
import { COMMANDS } from "./commands.ts";
import { usage } from "./flags.ts";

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
    if (!(error instanceof Problem)) throw error;
    console.error(`blinkbus: ${error.message}`);
    return EXIT_CODES[error.status] ?? 1;
  }
}

async function dispatch([name = "--help", ...args]: string[]): Promise<number> {
  const print = (text: string): number => (console.log(text), 0);
  if (["--help", "-h", "help"].includes(name)) return print(HELP);
  if (name === "--version") return print(VERSION);
  if (!Object.hasOwn(COMMANDS, name)) {
    const guess = didYouMean(name, Object.keys(COMMANDS));
    throw usage(`Unknown command ${quote(name)}.${guess} See blinkbus --help.`);
  }
  const command = await COMMANDS[name].load();
  const own = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  return own.includes("--help") || own.includes("-h") ? print(command.help) : command.run(args);
}
