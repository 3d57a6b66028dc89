import { parseFlags, parseValue, usageError } from "../flags.ts";
import { printJson } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus emit TYPE [PAYLOAD] [flags]

Puts an event on the bus. The payload is JSON, or else plain text.

  blinkbus emit user.build '{"ok": true}'

${REMOTE_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [type, text, ...extra] } = parseFlags(args, REMOTE_FLAGS);
  if (!type || extra.length > 0) throw usageError("emit takes a type and one payload. See --help.");
  const payload = text === undefined ? undefined : parseValue(text);
  const answer = await new Remote(values).call("POST", "/api/events", { type, payload });
  if (values.json) printJson(answer);
  return 0;
}
