import type { TokenInfo } from "../../web/api/tokens.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printJson, printList } from "../print.ts";
import { Remote, REMOTE_FLAGS, REMOTE_HELP } from "../remote.ts";

export const help = `Usage: blinkbus token list | create NAME SCOPE | revoke NAME [flags]

Manages named tokens. The scope is read, signal, desktop or admin. create prints the secret,
once.

${REMOTE_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [verb, ...operands] } = parseFlags(args, REMOTE_FLAGS);
  const [name, scope] = operands;
  if (operands.length !== { list: 0, create: 2, revoke: 1 }[verb]) {
    throw usageError("token takes list, create NAME SCOPE, or revoke NAME. See --help.");
  }
  const remote = new Remote(values);
  if (verb === "revoke") {
    await remote.call("DELETE", `/api/tokens/${encodeURIComponent(name)}`);
  } else if (verb === "create") {
    const made = await remote.call<{ token: string }>("POST", "/api/tokens", { name, scope });
    if (values.json) printJson(made);
    else print(made.token);
  } else {
    printList(
      await remote.call<TokenInfo[]>("GET", "/api/tokens"),
      values.json,
      ({ name, scope, createdAt }) => [name, scope, new Date(createdAt).toISOString()],
    );
  }
  return 0;
}
