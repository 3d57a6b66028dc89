/** The user, and the group, that the system service runs as. */
export const SERVICE_USER = "blinkbus";

/** A user of this machine. */
export interface Account {
  name: string;
  uid: number;
  gid: number;
  home: string;
}

/** The users, or the one that has this name or number. */
export function accounts(key?: string | number): Account[] {
  return entries("passwd", key)
    .map(([name, , uid, gid, , home]) => ({ name, uid: Number(uid), gid: Number(gid), home }));
}

/** The user that has this name or number. */
export function accountOf(key: string | number | null): Account | undefined {
  return key === null ? undefined : accounts(key)[0];
}

/** The group that has this number. */
export function groupOf(gid: number | null): { name: string; members: string[] } | undefined {
  const [name, , , members] = entries("group", gid ?? -1)[0] ?? [];
  return name ? { name, members: members.split(",") } : undefined;
}

/** `getent` also knows the accounts that come from a directory, or from systemd-homed. */
function entries(database: string, key: string | number | undefined): string[][] {
  try {
    const args = [database, "--", ...key === undefined ? [] : [String(key)]];
    const { stdout } = new Deno.Command("getent", { args }).outputSync();
    return new TextDecoder().decode(stdout).split("\n").filter(Boolean).map((l) => l.split(":"));
  } catch {
    return [];
  }
}
