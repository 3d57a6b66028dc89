import { messageOf } from "../../util/problem.ts";

const IMPORT_RULE = 'A plugin is one file, and imports only "blinkbus", "zod" and "node:" modules.';
/** A plugin is imported from a blob, so Deno's errors show this URL in place of its file name. */
const BLOB_URL = /blob:null\/[\da-f-]+/g;
const BLOB_URL_AND_LINE = /blob:null\/[\da-f-]+:(\d+)/;

/**
 * Rewrites Deno's error for the plugin's author. The result starts with `file` and the line number,
 * if known, and suggests an `@allow` line where Deno suggests a command-line flag.
 */
export function explainError(error: unknown, file: string): string {
  const stack = error instanceof Error ? error.stack : undefined;
  const lineNumber = BLOB_URL_AND_LINE.exec(stack ?? "")?.[1];
  const message = messageOf(error)
    // Remove a stack trace from the message.
    .replace(/\n[ \t]+at blob:.*/s, "")
    // Explain a failed import.
    .replace(/^(Import ".*?") not a dependency.*/s, `$1 failed. ${IMPORT_RULE}`)
    .replace(/^(Requires import access|npm specifiers|A remote specifier).*/s, IMPORT_RULE)
    // Explain a missing permission, such as `Requires net access to "example.com", run again…`.
    .replace(
      /^Requires (net|read|write) access to "(.*)", run again.*/,
      'Not allowed. Add the line "// @allow $1 $2" to the plugin, and do this within start().',
    )
    .replace(/, run again with the --allow-\w+ flag/, ", which a sandboxed plugin cannot have.")
    .replace(BLOB_URL, () => file);
  return lineNumber ? `${file}:${lineNumber}: ${message}` : message;
}

/**
 * Whether the plugin tried to listen on an address that another program is using. The system's
 * message is checked too, because a library or the plugin may have wrapped the original error.
 */
export function isAddressInUse(error: unknown): boolean {
  return error instanceof Deno.errors.AddrInUse || /already in use/i.test(messageOf(error));
}
