import { ProgramError, runProgram } from "../../core/desktop/programs.ts";
import { messageOf } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printError, printJson } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus open [flags]

Opens the dashboard in your browser, signed in. The link works once, for two minutes.

  --print           Only print the link
${CLIENT_HELP}`;

/** The command that opens a URL in the default browser. Other systems use `xdg-open`. */
const OPENERS: Partial<Record<typeof Deno.build.os, string[]>> = {
  darwin: ["open"],
  windows: ["rundll32", "url.dll,FileProtocolHandler"],
};

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { ...CLIENT_FLAGS, print: { type: "boolean" } });
  if (positionals.length > 0) throw usageError("open takes no arguments. See --help.");
  const client = new ServiceClient(values);
  const { ticket } = await client.call<{ ticket: string }>("POST", "/api/tickets");
  const url = `${client.url}/?ticket=${ticket}`;
  if (values.json) printJson({ url });
  else print(url);
  if (values.json || values.print) return 0;

  const opener = OPENERS[Deno.build.os] ?? ["xdg-open"];
  const program = { argv: [...opener, url], launch: true, env: {} };
  try {
    await runProgram(program, new AbortController().signal);
  } catch (error) {
    // The full message gives advice for a program that the user has configured.
    const cause = error instanceof ProgramError ? error.summary : messageOf(error);
    printError(`blinkbus: No browser was opened, so open that link yourself. ${cause}`);
  }
  return 0;
}
