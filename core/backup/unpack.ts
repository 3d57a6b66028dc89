import { DatabaseSync } from "node:sqlite";
import { join } from "node:path";
import { APPROVALS_OWNER, SEEN_FILES_OWNER } from "../external/approval.ts";
import { Store } from "../store/store.ts";
import { quote } from "../util/problem.ts";
import { BACKUP_VERSION, digestOf } from "./format.ts";

/**
 * Converts the copy of a backup at `path` into a store, and returns the files that it held. Plugin
 * approvals are moved to `pluginsDir`. Throws if the backup is invalid.
 */
export function unpack(path: string, pluginsDir: string): Map<string, Uint8Array> {
  const { files, oldDir } = extractFiles(path);
  using store = new Store(path);
  for (const state of [APPROVALS_OWNER, SEEN_FILES_OWNER].map((owner) => store.state(owner))) {
    const moved = files.keys().filter((name) => name.startsWith("plugins/"))
      .map((name) => name.slice("plugins/".length))
      .map((name) => [join(pluginsDir, name), state.get(join(oldDir, name))] as const)
      .filter(([, value]) => value !== undefined).toArray();
    for (const key of state.keys()) state.delete(key);
    state.setMany(moved);
  }
  return files;
}

function extractFiles(path: string): { files: Map<string, Uint8Array>; oldDir: string } {
  using backup = new DatabaseSync(path);
  const { version, plugins_dir, digest } = backup.prepare("SELECT * FROM backup").get()!;
  if (version !== BACKUP_VERSION) throw new Error("it is from a newer blinkbus. Upgrade blinkbus.");
  const files = new Map<string, Uint8Array>();
  for (const { name, bytes } of backup.prepare("SELECT * FROM backup_files").all()) {
    if (!isSafe(String(name))) throw new Error(`it names the file ${quote(name)}.`);
    files.set(String(name), bytes as Uint8Array);
  }
  if (digest !== digestOf(backup)) throw new Error("it is damaged.");
  backup.exec("DROP TABLE backup; DROP TABLE backup_files; VACUUM");
  return { files, oldDir: String(plugins_dir) };
}

/** Whether a name stays inside the folder that it is meant for. */
function isSafe(name: string): boolean {
  const [first, ...rest] = name.split(Deno.build.os === "windows" ? /[/\\:]/ : "/");
  if (rest.length === 0) return first === "token";
  return first === "plugins" && rest.every((part) => !/^\.{0,2}$|\0/.test(part));
}
