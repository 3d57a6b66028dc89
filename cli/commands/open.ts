import { runProgram } from "../../core/desktop/programs.ts";
import { messageOf } from "../../core/util/problem.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printError, printJson } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus open [flags]

Opens the dashboard in your browser, signed in. The link works once, for two minutes.

  --print           Only print the link
${REMOTE_HELP}`;

const OPENERS: Partial<Record<typeof Deno.build.os, string[]>> = {
  darwin: ["open"],
  windows: ["rundll32", "url.dll,FileProtocolHandler"],
};

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { ...REMOTE_FLAGS, print: { type: "boolean" } });
  if (positionals.length > 0) throw usageError("open takes no arguments. See --help.");
  const remote = new Remote(values);
  const { ticket } = await remote.call<{ ticket: string }>("POST", "/api/tickets");
  const url = `${remote.url}/?ticket=${ticket}`;
  if (values.json) printJson({ url });
  else print(url);
  if (values.json || values.print) return 0;

  const argv = [...OPENERS[Deno.build.os] ?? ["xdg-open"], url];
  await runProgram({ argv, launch: true, env: {} }, new AbortController().signal).catch((error) => {
    const cause = messageOf(error).replace(/ Give its full path.*/, "");
    printError(`blinkbus: No browser was opened, so open that link yourself. ${cause}`);
  });
  return 0;
}
