import { lineTooLongError, MAX_LINE_CHARACTERS } from "../lines.ts";
import { parsePluginMessage, type PluginMessage } from "../protocol.ts";

/**
 * Sends `message` to the service, and blocks while the pipe is full. The message is validated here
 * first, so that a bad argument throws in the plugin's own code. The service would kill the process
 * for an invalid message.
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
