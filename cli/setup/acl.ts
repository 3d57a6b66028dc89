// A file's access control list, as Linux keeps it in an extended attribute: a version, then for
// each entry its tag and permissions in one 32-bit word, and its user or group in another.
import { cString } from "../../plugins/evdev/linux/libc.ts";

const ATTRIBUTE = cString("system.posix_acl_access");
const [NAMED_USER, OWNING_GROUP, NAMED_GROUP, MASK] = [0x02, 0x04, 0x08, 0x10];
const VERSION = 2;
const SYMBOLS = {
  getxattr: { parameters: ["buffer", "buffer", "buffer", "usize"], result: "i32" },
  setxattr: { parameters: ["buffer", "buffer", "buffer", "usize", "i32"], result: "i32" },
} as const;

type Entry = { tag: number; words: number[] };

/** Whether the list of `path` names the group `gid`. */
export function hasGroupEntry(path: string, gid: number): boolean {
  return entriesOf(path).some((entry) => isGroup(entry, gid));
}

/** Takes the group `gid` off the list of `path`, and with the last such entry the list itself. */
export function removeGroupEntry(path: string, gid: number): void {
  if (!hasGroupEntry(path, gid)) return;
  const rest = entriesOf(path).filter((entry) => !isGroup(entry, gid));
  const needsMask = rest.some(({ tag }) => tag === NAMED_USER || tag === NAMED_GROUP);
  const kept = rest.filter(({ tag }) => needsMask || tag !== MASK);
  // Our entry had widened the mask. It is again what the entries under it need, as setfacl has it.
  const needed = rest.filter(({ tag }) => [NAMED_USER, OWNING_GROUP, NAMED_GROUP].includes(tag))
    .reduce((all, { words }) => all | words[0] & ~0xffff, 0);
  for (const { tag, words } of kept) if (tag === MASK) words[0] = MASK | needed;
  const list = Uint32Array.of(VERSION, ...kept.flatMap(({ words }) => words));
  const libc = Deno.dlopen("libc.so.6", SYMBOLS);
  libc.symbols.setxattr(cString(path), ATTRIBUTE, list, BigInt(list.byteLength), 0);
  libc.close();
}

function isGroup({ tag, words }: Entry, gid: number): boolean {
  return tag === NAMED_GROUP && words[1] === gid;
}

function entriesOf(path: string): Entry[] {
  const list = new Uint32Array(1024);
  const libc = Deno.dlopen("libc.so.6", SYMBOLS);
  const bytes = libc.symbols.getxattr(cString(path), ATTRIBUTE, list, BigInt(list.byteLength));
  libc.close();
  return Array.from({ length: Math.max(0, (bytes - 4) / 8) }, (_, index) => {
    const words = [...list.subarray(1 + 2 * index, 3 + 2 * index)];
    return { tag: words[0] & 0xffff, words };
  });
}
