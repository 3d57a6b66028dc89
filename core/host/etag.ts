import { Problem } from "../util/problem.ts";
import type { PluginStatus } from "./status.ts";

/** A tag for one version of a config. A hash would let a reader test guesses at its secrets. */
export function newEtag(): string {
  return `"${crypto.getRandomValues(new Uint8Array(8)).toHex()}"`;
}

/** Throws a 412 unless an `If-Match` header names the plugin's config as it is. */
export function requireMatch(ifMatch: string, { id, etag }: PluginStatus): void {
  // A proxy that compresses makes a tag weak, and a shell often takes its quotes.
  const tags = ifMatch.split(",").map((tag) => tag.trim().replace(/^W\/|"/g, ""));
  if (tags.includes("*") || tags.includes(etag.slice(1, -1))) return;
  throw new Problem(
    412,
    `The settings of ${id} have changed since you read them. Read them again, and redo your change.`,
  );
}
