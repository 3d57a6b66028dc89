import { parseFlags, parseValue, usageError } from "../flags.ts";
import { printJson } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus emit TYPE [PAYLOAD] [flags]

Emits an event on the bus. PAYLOAD is JSON or plain text.

  blinkbus emit user.build '{"ok": true}'

${CLIENT_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [type, text, ...extra] } = parseFlags(args, CLIENT_FLAGS);
  if (!type || extra.length > 0) throw usageError("emit takes a type and one payload. See --help.");
  const payload = text === undefined ? undefined : parseValue(text);
  const response = await new ServiceClient(values).call("POST", "/api/events", { type, payload });
  if (values.json) printJson(response);
  return 0;
}
