/**
 * Remembers which permissions the user has approved for each plugin file. An approval survives
 * edits to its file, but a different file with the same name must not inherit it.
 *
 * @module
 */

import type { State } from "../store/state.ts";
import type { Store } from "../store/store.ts";
import { Problem } from "../util/problem.ts";

/**
 * The store groups its keys by owner. This owner holds the approved permissions. Each key is a
 * file's path.
 */
export const APPROVALS_OWNER = "core:approvals";

/** The owner that holds each file's last known `FileIdentity`. Each key is a file's path. */
export const SEEN_FILES_OWNER = "core:seen-files";

const MAX_HASHED_BYTES = 1 << 20;

/** Distinguishes a file from another file with the same name. */
interface FileIdentity {
  /** When the file was created, in epoch milliseconds. */
  born?: number;
  /** The SHA-256 of its content. */
  digest?: string;
}

/**
 * Stores the current identity of the file at `path`. If the file is gone, revokes its approval.
 *
 * `wasUnwatched` means that the file may have been replaced while no service was running. It then
 * also loses its approval if both its creation time and its content have changed.
 */
export async function recordFileIdentity(
  store: Store,
  path: string,
  { wasUnwatched }: { wasUnwatched: boolean },
): Promise<void> {
  const approvals = store.state(APPROVALS_OWNER);
  const seenFiles = store.state(SEEN_FILES_OWNER);
  const current = await readIdentity(path);
  const previous = seenFiles.get(path) as FileIdentity | undefined;
  if (!current) {
    approvals.delete(path);
    seenFiles.delete(path);
    return;
  }
  const isDifferentFile = previous && previous.born !== current.born &&
    previous.digest !== current.digest;
  if (wasUnwatched && isDifferentFile) approvals.delete(path);
  if (JSON.stringify(current) !== JSON.stringify(previous)) seenFiles.set(path, current);
}

async function readIdentity(path: string): Promise<FileIdentity | undefined> {
  const info = await Deno.stat(path).catch(() => undefined);
  if (!info) return undefined;
  const born = (info.birthtime ?? info.ctime)?.getTime();
  const isHashable = info.isFile && info.size <= MAX_HASHED_BYTES;
  const bytes = isHashable ? await Deno.readFile(path).catch(() => undefined) : undefined;
  if (!bytes) return { born };
  return { born, digest: new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex() };
}

/** Compares the permissions that one file requests with those that the user has approved. */
export class Approval {
  #state: State;
  #path: string;
  #requested: readonly string[];
  #approved: readonly string[];

  constructor(state: State, path: string, requested: readonly string[]) {
    this.#state = state;
    this.#path = path;
    this.#requested = requested;
    this.#approved = state.get(path) as string[] | undefined ?? [];
  }

  /** The permissions that still need approval. */
  get unapproved(): string[] {
    return this.#requested.filter((permission) => !this.#approved.includes(permission));
  }

  /**
   * Approves every requested permission. `reviewed` is the list that the user saw. If the file has
   * since been edited to request more, this throws a 409 and approves nothing.
   */
  grant(reviewed: readonly string[]): void {
    const unreviewed = this.unapproved.filter((permission) => !reviewed.includes(permission));
    if (unreviewed.length > 0) {
      throw new Problem(409, {
        code: "approval-incomplete",
        cause: `The plugin also asks for: ${unreviewed.join(", ")}.`,
        fix: "Review its permissions again, and approve all of them together.",
      }, { permissions: this.#requested });
    }
    this.#state.set(this.#path, this.#requested);
    this.#approved = this.#requested;
  }

  /** Throws a 409 unless every requested permission is approved. */
  require(id: string): void {
    if (this.unapproved.length === 0) return;
    throw new Problem(409, {
      code: "approval-required",
      cause: `The plugin ${id} needs your approval for: ${this.unapproved.join(", ")}.`,
      fix: `Give it on the plugin's page, or POST its "permissions" to /api/plugins/${id}/approve.`,
    }, { permissions: this.#requested });
  }
}
