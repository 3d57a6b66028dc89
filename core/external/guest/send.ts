import { lineTooLongError, MAX_LINE_CHARACTERS } from "../lines.ts";
import { parsePluginMessage, type PluginMessage } from "../protocol.ts";

/**
 * Sends `message` to the service, and blocks while the pipe is full. The message is validated here
 * first, so that a bad argument throws at the plugin's call and does not get the process killed.
 */
export function send(message: PluginMessage): void {
  const line = JSON.stringify(message);
  if (line.length > MAX_LINE_CHARACTERS) throw lineTooLongError(MAX_LINE_CHARACTERS);
  parsePluginMessage(line);
  let unwritten = new TextEncoder().encode(`${line}\n`);
  while (unwritten.length > 0) {
    const written = Deno.stdout.writeSync(unwritten);
    unwritten = unwritten.subarray(written);
  }
}
