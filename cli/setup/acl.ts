/**
 * Reads and edits a file's POSIX access control list (ACL), without needing `setfacl`.
 *
 * Linux keeps the ACL in an extended attribute, as 32-bit words. The first word is the version.
 * Each entry then takes two words: one with the tag in its low half and the permissions in its high
 * half, and one with the id of a user or group.
 *
 * @module
 */

import { cString } from "../../plugins/evdev/linux/libc.ts";

const ATTRIBUTE = cString("system.posix_acl_access");
const VERSION = 2;
const MAX_WORDS = 1024;

// The tags of the entries.
const NAMED_USER = 0x02;
const OWNING_GROUP = 0x04;
const NAMED_GROUP = 0x08;
/** The mask entry limits the permissions that entries with the three tags above can grant. */
const MASK = 0x10;

const SYMBOLS = {
  getxattr: { parameters: ["buffer", "buffer", "buffer", "usize"], result: "i32" },
  setxattr: { parameters: ["buffer", "buffer", "buffer", "usize", "i32"], result: "i32" },
} as const;

interface AclEntry {
  tag: number;
  permissions: number;
  id: number;
}

/** Whether the ACL of `path` has an entry for the group `gid`. */
export function hasGroupEntry(path: string, gid: number): boolean {
  return readAcl(path).some((entry) => isEntryForGroup(entry, gid));
}

/**
 * Removes the entry for the group `gid` from the ACL of `path`. If no named user or group remains,
 * the mask is removed too, which makes Linux drop the whole ACL.
 */
export function removeGroupEntry(path: string, gid: number): void {
  if (!hasGroupEntry(path, gid)) return;
  const entries = readAcl(path).filter((entry) => !isEntryForGroup(entry, gid));
  const needsMask = entries.some(({ tag }) => tag === NAMED_USER || tag === NAMED_GROUP);
  if (!needsMask) return writeAcl(path, entries.filter(({ tag }) => tag !== MASK));

  // Adding the group had added permissions to the mask. As setfacl does, reduce the mask to the
  // permissions that the other entries need.
  let permissions = 0;
  for (const entry of entries) {
    if ([NAMED_USER, OWNING_GROUP, NAMED_GROUP].includes(entry.tag)) {
      permissions |= entry.permissions;
    }
  }
  writeAcl(path, entries.map((entry) => entry.tag === MASK ? { ...entry, permissions } : entry));
}

function isEntryForGroup({ tag, id }: AclEntry, gid: number): boolean {
  return tag === NAMED_GROUP && id === gid;
}

/** Returns no entries if the file has no ACL or cannot be read. */
function readAcl(path: string): AclEntry[] {
  const words = new Uint32Array(MAX_WORDS);
  const libc = Deno.dlopen("libc.so.6", SYMBOLS);
  const size = libc.symbols.getxattr(cString(path), ATTRIBUTE, words, BigInt(words.byteLength));
  libc.close();
  const entries: AclEntry[] = [];
  // The loop skips the version word. After an error `size` is -1, so the loop does not run.
  for (let index = 1; index < size / words.BYTES_PER_ELEMENT; index += 2) {
    const word = words[index];
    entries.push({ tag: word & 0xffff, permissions: word >>> 16, id: words[index + 1] });
  }
  return entries;
}

function writeAcl(path: string, entries: AclEntry[]): void {
  const entryWords = entries.flatMap(({ tag, permissions, id }) => [tag | (permissions << 16), id]);
  const words = Uint32Array.of(VERSION, ...entryWords);
  const libc = Deno.dlopen("libc.so.6", SYMBOLS);
  libc.symbols.setxattr(cString(path), ATTRIBUTE, words, BigInt(words.byteLength), 0);
  libc.close();
}
