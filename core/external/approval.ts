import type { State } from "../store/state.ts";
import type { Store } from "../store/store.ts";
import { Problem } from "../util/problem.ts";

/** The store's owner of what has been approved: a list of permissions for each file's path. */
export const APPROVALS = "core:approvals";

/** The store's owner of how each file was when a service last saw it, by its path. */
export const SEEN_FILES = "core:seen-files";

/** What tells a file from another of its name. */
interface Seen {
  born?: number;
  digest?: string;
}

/**
 * Notes how the file at `path` is now, or that it is gone, which takes its approval along. With
 * `unwatched`, one that is both new and different was deleted meanwhile, for all that can be told.
 */
export async function noteFile(store: Store, path: string, unwatched: boolean): Promise<void> {
  const [approvals, files] = [store.state(APPROVALS), store.state(SEEN_FILES)];
  const now = await see(path);
  const before = files.get(path) as Seen | undefined;
  const replaced = unwatched && before && before.born !== now?.born &&
    before.digest !== now?.digest;
  if (!now || replaced) approvals.delete(path);
  if (!now) files.delete(path);
  else if (JSON.stringify(now) !== JSON.stringify(before)) files.set(path, now);
}

async function see(path: string): Promise<Seen | undefined> {
  const info = await Deno.stat(path).catch(() => {});
  if (!info) return undefined;
  const readable = info.isFile && info.size <= 1 << 20;
  const bytes = readable ? await Deno.readFile(path).catch(() => {}) : undefined;
  const digest = bytes && new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex();
  return { born: (info.birthtime ?? info.ctime)?.getTime(), digest: digest ?? undefined };
}

/** What one file asks for, beside what the user has approved for it. */
export class Approval {
  #state: State;
  #path: string;
  #asked: readonly string[];
  #approved: readonly string[];

  constructor(state: State, path: string, asked: readonly string[]) {
    this.#state = state;
    this.#path = path;
    this.#asked = asked;
    this.#approved = state.get(path) as string[] | undefined ?? [];
  }

  /** The permissions that still need approval. */
  get unapproved(): string[] {
    return this.#asked.filter((permission) => !this.#approved.includes(permission));
  }

  /** Approves all that is asked. `seen` shows that the user was not looking at an older file. */
  grant(seen: readonly string[]): void {
    const unseen = this.unapproved.filter((permission) => !seen.includes(permission));
    if (unseen.length > 0) {
      const detail = `The plugin also asks for: ${unseen.join(", ")}. Approve all or nothing.`;
      throw new Problem(409, detail, { permissions: this.#asked });
    }
    this.#state.set(this.#path, this.#asked);
    this.#approved = this.#asked;
  }

  /** Throws a 409 unless all is approved. */
  require(id: string): void {
    if (this.unapproved.length === 0) return;
    throw new Problem(
      409,
      `The plugin ${id} needs your approval for: ${this.unapproved.join(", ")}. Give it on the ` +
        `plugin's page, or POST its "permissions" to /api/plugins/${id}/approve.`,
      { permissions: this.#asked },
    );
  }
}
