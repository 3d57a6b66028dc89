import type { TokenInfo } from "../../web/api/tokens.ts";
import { parseFlags, usageError } from "../flags.ts";
import { print, printJson, printList } from "../print.ts";
import { CLIENT_FLAGS, CLIENT_HELP, ServiceClient } from "../service_client.ts";

export const help = `Usage: blinkbus token list | create NAME SCOPE | revoke NAME [flags]

Manages named tokens. SCOPE is read, signal, desktop or admin. create prints the new token's secret,
which cannot be shown again.

${CLIENT_HELP}`;

/** How many arguments each verb takes. */
const OPERAND_COUNTS: Record<string, number> = { list: 0, create: 2, revoke: 1 };

export async function run(args: string[]): Promise<number> {
  const { values, positionals: [verb, ...operands] } = parseFlags(args, CLIENT_FLAGS);
  const [name, scope] = operands;
  if (operands.length !== OPERAND_COUNTS[verb]) {
    throw usageError("token takes list, create NAME SCOPE, or revoke NAME. See --help.");
  }
  const client = new ServiceClient(values);
  if (verb === "revoke") {
    await client.call("DELETE", `/api/tokens/${encodeURIComponent(name)}`);
  } else if (verb === "create") {
    const created = await client.call<{ token: string }>("POST", "/api/tokens", { name, scope });
    if (values.json) printJson(created);
    else print(created.token);
  } else {
    const tokens = await client.call<TokenInfo[]>("GET", "/api/tokens");
    printList(tokens, values.json, tokenRow);
  }
  return 0;
}

function tokenRow({ name, scope, createdAt }: TokenInfo): string[] {
  return [name, scope, new Date(createdAt).toISOString()];
}
