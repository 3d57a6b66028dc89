import { messageOf } from "../../util/problem.ts";

const IMPORTS = 'A plugin is one file, and imports only "blinkbus", "zod" and "node:" modules.';
const PLACE = /blob:null\/[\da-f-]+/g;

/** An error in its author's terms: with the line of `file`, and the manifest in place of flags. */
export function explain(error: unknown, file: string): string {
  const place = /blob:null\/[\da-f-]+(:\d+)/.exec(error instanceof Error ? error.stack ?? "" : "");
  const message = messageOf(error)
    .replace(/\n[ \t]+at blob:.*/s, "")
    .replace(/^(Import ".*?") not a dependency.*/s, `$1 failed. ${IMPORTS}`)
    .replace(/^(Requires import access|npm specifiers|A remote specifier).*/s, IMPORTS)
    .replace(
      /^Requires (net|read|write) access to "(.*)", run again.*/,
      'Not allowed. Add the line "// @allow $1 $2" to the plugin, and do this within start().',
    )
    .replace(/, run again with the --allow-\w+ flag/, ", which a sandboxed plugin cannot have.")
    .replace(PLACE, () => file);
  return place ? `${file}${place[1]}: ${message}` : message;
}
