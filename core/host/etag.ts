import { Problem } from "../util/problem.ts";
import type { PluginStatus } from "./status.ts";

/**
 * Returns a random ETag for a new version of a config. A hash would let a reader check guesses at
 * its secrets.
 */
export function newEtag(): string {
  return `"${crypto.getRandomValues(new Uint8Array(8)).toHex()}"`;
}

/** Throws a 412 unless an `If-Match` header has the ETag of the plugin's current config. */
export function requireMatch(ifMatch: string, { id, etag }: PluginStatus): void {
  // A compressing proxy adds `W/` to a tag, and a shell often strips its quotes.
  const tags = ifMatch.split(",").map((tag) => tag.trim().replace(/^W\/|"/g, ""));
  if (tags.includes("*") || tags.includes(etag.slice(1, -1))) return;
  throw new Problem(412, {
    code: "config-changed",
    cause: `The settings of ${id} have changed since you read them.`,
    fix: "Read them again, and redo your change.",
  });
}
