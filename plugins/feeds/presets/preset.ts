/**
 * A preset parses the webhooks of one known sender, such as GitHub. This file has the type and the
 * helpers that all presets share.
 *
 * @module
 */

import type { FeedUpdate } from "../report.ts";

/** Parses a delivery from one kind of sender, or throws a 422. `branches` is the hook's setting. */
export type Preset = (body: unknown, branches?: string[]) => FeedUpdate | Promise<FeedUpdate>;

/** The note for a delivery about a branch that the hook's `branches` do not match. */
export const BRANCH_IGNORED = "Ignored, because its branch is not in the hook's branches.";

/**
 * Parses a timestamp to epoch milliseconds, or 0 if it is absent or invalid. The default zone is
 * UTC.
 */
export function parseTimestamp(text: string | null | undefined): number {
  // If the text ends in a time without a zone, such as `12:00:00.5`, append "Z" for UTC.
  const withZone = text?.replace(/\d\d:\d\d:\d\d(\.\d+)?$/, "$&Z");
  return Math.max(0, Date.parse(withZone ?? "") || 0);
}

/** Whether `branch` matches one of `patterns`. A pattern that ends in `*` matches by prefix. */
export function matchesBranch(branch: string, patterns = ["*"]): boolean {
  return patterns.some((pattern) =>
    pattern.endsWith("*") ? branch.startsWith(pattern.slice(0, -1)) : branch === pattern
  );
}
