/** The name of both the user and the group that the system service runs as. */
export const SERVICE_USER = "blinkbus";

/** A user account on this machine. */
export interface Account {
  name: string;
  uid: number;
  gid: number;
  home: string;
}

/** Returns all user accounts. */
export function listAccounts(): Account[] {
  return getent("passwd").map(parseAccount);
}

/** Returns the account with this name or user id, if there is one. */
export function findAccount(nameOrUid: string | number | null): Account | undefined {
  if (nameOrUid === null) return undefined;
  return getent("passwd", nameOrUid).map(parseAccount)[0];
}

/** Returns the group with this id, if there is one. */
export function findGroup(gid: number | null): { name: string; members: string[] } | undefined {
  if (gid === null) return undefined;
  const [name, , , members] = getent("group", gid)[0] ?? [];
  return name ? { name, members: members.split(",") } : undefined;
}

function parseAccount([name, , uid, gid, , home]: string[]): Account {
  return { name, uid: Number(uid), gid: Number(gid), home };
}

/**
 * Returns the fields of each entry in a system database, or only of the entry for `key`. Unlike
 * `/etc/passwd`, `getent` also knows the accounts from a directory service or from systemd-homed.
 */
function getent(database: "passwd" | "group", key?: string | number): string[][] {
  const args = [database, "--"];
  if (key !== undefined) args.push(String(key));
  try {
    const { stdout } = new Deno.Command("getent", { args }).outputSync();
    const lines = new TextDecoder().decode(stdout).split("\n").filter(Boolean);
    return lines.map((line) => line.split(":"));
  } catch {
    return [];
  }
}
